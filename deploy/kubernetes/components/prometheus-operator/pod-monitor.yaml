apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: lexnorm
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: lexnorm
  podMetricsEndpoints:
    - port: metrics
      interval: 15s
      # A deployment is named by its pods' instance label or, without one, by its namespace.
      relabelings:
        - {sourceLabels: [__meta_kubernetes_namespace], targetLabel: deployment}
        - {sourceLabels: [__meta_kubernetes_pod_label_app_kubernetes_io_instance], regex: (.+), targetLabel: deployment}
