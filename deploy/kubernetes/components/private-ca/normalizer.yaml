apiVersion: apps/v1
kind: Deployment
metadata:
  name: lexnorm-normalizer
spec:
  template:
    spec:
      containers:
        - name: normalizer
          volumeMounts:
            - {name: kafka-ca, mountPath: /etc/kafka-ca, readOnly: true}
      volumes:
        - name: kafka-ca
          configMap: {name: lexnorm-kafka-ca}
