apiVersion: apps/v1
kind: Deployment
metadata:
  name: lexnorm-normalizer
spec:
  selector:
    matchLabels: &labels
      app.kubernetes.io/name: lexnorm
      app.kubernetes.io/component: normalizer
  template:
    metadata:
      labels: *labels
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      terminationGracePeriodSeconds: 60
      automountServiceAccountToken: false
      # A Service named lexnorm would otherwise set LEXNORM_* variables.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: normalizer
          image: lexnorm
          args: [run, --role, normalizer]
          envFrom:
            - configMapRef: {name: lexnorm}
            - secretRef: {name: lexnorm-kafka}
          env:
            - {name: LEXNORM_PROTECTED_WORDS, value: /etc/lexnorm/protected-words.txt}
            - {name: LEXNORM_DECISIONS, value: /etc/lexnorm/decisions.json}
          volumeMounts:
            - {name: words, mountPath: /etc/lexnorm, readOnly: true}
          ports:
            - {name: metrics, containerPort: 9464}
          startupProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 2
            failureThreshold: 30
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
            timeoutSeconds: 5
          resources:
            requests: {cpu: "1", memory: 768Mi}
            limits: {memory: 1Gi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
      volumes:
        - name: words
          configMap: {name: lexnorm-words}
