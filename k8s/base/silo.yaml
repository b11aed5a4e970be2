# What serving and training pods have in common.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    metadata:
      labels:
        app.kubernetes.io/name: almanac
    spec:
      # Silos find each other in the database, and never call the Kubernetes API.
      automountServiceAccountToken: false
      enableServiceLinks: false
      # 15 s for checkpoints and 25 s to leave the cluster, with some to spare.
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: silo
          image: almanac
          args: [serve, --urls, "http://*:8080"]
          env:
            - name: Almanac__Address
              valueFrom:
                fieldRef:
                  fieldPath: status.podIP
            - name: Almanac__SiloName
              valueFrom:
                fieldRef:
                  fieldPath: metadata.name
            - name: Almanac__Certificate
              value: /etc/almanac/tls/tls.crt
            - name: Almanac__CertificateKey
              value: /etc/almanac/tls/tls.key
            - name: Almanac__CertificateAuthority
              value: /etc/almanac/tls/ca.crt
            - name: Almanac__ApiKey
              valueFrom:
                secretKeyRef:
                  name: almanac
                  key: api-key
            - name: ConnectionStrings__Almanac
              valueFrom:
                secretKeyRef:
                  name: almanac
                  key: connection-string
          ports:
            - name: http
              containerPort: 8080
            - name: silo
              containerPort: 11111
          # HTTP starts once the silo has joined, which may wait for the database and for dead silos to be noticed.
          startupProbe:
            httpGet:
              path: /healthz
              port: http
            periodSeconds: 5
            failureThreshold: 72
          livenessProbe:
            httpGet:
              path: /healthz
              port: http
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet:
              path: /readyz
              port: http
            periodSeconds: 5
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: tls
              mountPath: /etc/almanac/tls
              readOnly: true
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: tls
          secret:
            secretName: almanac-tls
            defaultMode: 288 # 0440
        - name: tmp
          emptyDir: {}
