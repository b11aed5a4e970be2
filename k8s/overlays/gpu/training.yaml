apiVersion: apps/v1
kind: Deployment
metadata:
  name: almanac-training
spec:
  template:
    spec:
      tolerations:
        - key: nvidia.com/gpu
          operator: Exists
          effect: NoSchedule
      containers:
        - name: silo
          image: almanac-cuda
          env:
            # A pod that finds no GPU stops with an error, rather than train slowly.
            - name: Almanac__Device
              value: cuda
            - name: Almanac__SlotsPerGpu
              value: "2"
            # The other two cores, for baselines and closed forms.
            - name: Almanac__Slots
              value: "2"
              valueFrom: null
          resources:
            requests:
              memory: 8Gi
            limits:
              memory: 16Gi
              nvidia.com/gpu: 1
