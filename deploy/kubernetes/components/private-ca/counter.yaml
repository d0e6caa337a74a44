apiVersion: apps/v1
kind: Deployment
metadata:
  name: lexnorm-counter
spec:
  template:
    spec:
      containers:
        - name: counter
          volumeMounts:
            - {name: kafka-ca, mountPath: /etc/kafka-ca, readOnly: true}
      volumes:
        - name: kafka-ca
          configMap: {name: lexnorm-kafka-ca}
