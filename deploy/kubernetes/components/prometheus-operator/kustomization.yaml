# For Prometheus Operator. Add whatever labels your Prometheus selects monitors and rules by.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

resources:
  - pod-monitor.yaml
  - rules.yaml
