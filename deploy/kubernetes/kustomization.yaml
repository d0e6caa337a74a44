# Before `kubectl apply -k`, set the image and the brokers here, and make the secret:
#   kubectl create secret generic lexnorm-kafka \
#     --from-literal=LEXNORM_SASL_USERNAME=... \
#     --from-literal=LEXNORM_SASL_PASSWORD="$(cat password-file)"
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - normalizer.yaml
  - counter.yaml
  - scaling.yaml

# Add those that you need.
components: []
#  - components/prometheus-operator
#  - components/private-ca

images:
  - name: lexnorm
    newTag: 0.3.0

configMapGenerator:
  - name: lexnorm
    literals:
      - LEXNORM_BROKERS=kafka:9093
      - LEXNORM_SECURITY_PROTOCOL=SASL_SSL
      - LEXNORM_SASL_MECHANISM=SCRAM-SHA-512
      - LEXNORM_PARTITIONS=12
  - name: lexnorm-words
    files: [protected-words.txt, decisions.json]
    # The name stays the same, so a change reaches the running pods and does not restart them.
    options: {disableNameSuffixHash: true}
