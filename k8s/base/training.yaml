apiVersion: apps/v1
kind: Deployment
metadata:
  name: almanac-training
spec:
  # A new pod may need the very GPU or cores that an old one holds. Trials go on from their checkpoints.
  strategy:
    type: Recreate
  selector:
    matchLabels: &training
      app.kubernetes.io/name: almanac
      app.kubernetes.io/component: training
  template:
    metadata:
      labels: *training
    spec:
      containers:
        - name: silo
          env:
            - name: Almanac__Roles
              value: training
            # With no CPU limit the silo would count the whole node's cores.
            - name: Almanac__Slots
              valueFrom:
                resourceFieldRef:
                  resource: requests.cpu
          resources:
            requests:
              cpu: "4"
              memory: 4Gi
            limits:
              memory: 8Gi
---
# Needs an external metrics adapter; see docs/kubernetes.md.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: almanac-training
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: almanac-training
  minReplicas: 1
  maxReplicas: 16
  metrics:
    - type: External
      external:
        metric:
          name: almanac_queue_depth
        target:
          type: AverageValue
          averageValue: "8"
    # The larger of the two counts wins, so pods stay while the last trials run.
    - type: External
      external:
        metric:
          name: almanac_slots_busy
        target:
          type: AverageValue
          averageValue: "4"
  behavior:
    scaleDown:
      stabilizationWindowSeconds: 300
