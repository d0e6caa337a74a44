apiVersion: apps/v1
kind: Deployment
metadata:
  name: lexnorm-counter
spec:
  replicas: 1
  selector:
    matchLabels: &labels
      app.kubernetes.io/name: lexnorm
      app.kubernetes.io/component: counter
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
        - name: counter
          image: lexnorm
          args: [run, --role, counter]
          envFrom:
            - configMapRef: {name: lexnorm}
            - secretRef: {name: lexnorm-kafka}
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
            requests: {cpu: 250m, memory: 512Mi}
            limits: {memory: 768Mi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
