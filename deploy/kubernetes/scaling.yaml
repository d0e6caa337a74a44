# The lag comes through the custom metrics API: the cluster needs an adapter such as prometheus-adapter.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: lexnorm-normalizer
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: lexnorm-normalizer}
  minReplicas: 2
  # More normalizers than the input topic has partitions would be idle.
  maxReplicas: 12
  metrics:
    - type: Pods
      pods:
        metric: {name: lexnorm_consumer_lag}
        target: {type: AverageValue, averageValue: "5000"}
  behavior:
    scaleDown: {stabilizationWindowSeconds: 600}
---
# The counter has no budget: posts flow while it is away, and it catches up.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: lexnorm-normalizer
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: lexnorm
      app.kubernetes.io/component: normalizer
