# For brokers whose certificates come from your own authority. Make its ConfigMap first:
#   kubectl create configmap lexnorm-kafka-ca --from-file=ca.crt
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

configMapGenerator:
  - name: lexnorm
    behavior: merge
    literals: [LEXNORM_SSL_CA_FILE=/etc/kafka-ca/ca.crt]

patches:
  - path: normalizer.yaml
  - path: counter.yaml
