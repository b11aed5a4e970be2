# One PostgreSQL with no replica and no backup: for trying Almanac out.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: almanac-postgres
spec:
  serviceName: almanac-postgres
  selector:
    matchLabels:
      app.kubernetes.io/name: almanac-postgres
  template:
    metadata:
      labels:
        app.kubernetes.io/name: almanac-postgres
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: postgres
          image: postgres:17
          # A silo may hold 20 connections.
          args: [-c, max_connections=400]
          env:
            - name: POSTGRES_USER
              value: almanac
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef:
                  name: almanac
                  key: postgres-password
            - name: PGDATA
              value: /var/lib/postgresql/data/cluster
          ports:
            - name: postgres
              containerPort: 5432
          readinessProbe:
            exec:
              command: [pg_isready, --host, 127.0.0.1, --username, almanac]
          resources:
            requests:
              cpu: "1"
              memory: 1Gi
          securityContext:
            allowPrivilegeEscalation: false
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: data
              mountPath: /var/lib/postgresql/data
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 20Gi
---
apiVersion: v1
kind: Service
metadata:
  name: almanac-postgres
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: almanac-postgres
  ports:
    - name: postgres
      port: 5432
      targetPort: postgres
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: almanac-postgres
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: almanac-postgres
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: almanac
      ports:
        - port: 5432
