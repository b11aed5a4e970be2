apiVersion: apps/v1
kind: Deployment
metadata:
  name: almanac-serving
spec:
  replicas: 2
  selector:
    matchLabels: &serving
      app.kubernetes.io/name: almanac
      app.kubernetes.io/component: serving
  template:
    metadata:
      labels: *serving
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: *serving
      containers:
        - name: silo
          env:
            - name: Almanac__Roles
              value: serving
            - name: Almanac__GatewayPort
              value: "30000"
            # The Service's names. Add an ingress's, and almanac.NAMESPACE if clients use that.
            - name: Almanac__AllowedHosts
              value: almanac,*.svc,*.svc.cluster.local
          ports:
            - name: gateway
              containerPort: 30000
          # Proxies go on sending requests for a moment after a pod is told to stop.
          lifecycle:
            preStop:
              exec:
                command: [sleep, "5"]
          # No CPU limit: a throttled silo misses its probes and is declared dead.
          resources:
            requests:
              cpu: "1"
              memory: 1Gi
            limits:
              memory: 4Gi
---
apiVersion: v1
kind: Service
metadata:
  name: almanac
spec:
  selector:
    app.kubernetes.io/name: almanac
    app.kubernetes.io/component: serving
  ports:
    - name: http
      port: 80
      targetPort: http
---
# Headless, since an Orleans client must reach each gateway at the silo's own address.
apiVersion: v1
kind: Service
metadata:
  name: almanac-gateway
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: almanac
    app.kubernetes.io/component: serving
  ports:
    - name: gateway
      port: 30000
      targetPort: gateway
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: almanac-serving
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: almanac
      app.kubernetes.io/component: serving
