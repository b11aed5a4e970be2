apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: almanac
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: almanac
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: almanac
      ports:
        - port: 11111
    # Clients and scrapers: pods with this label, or any pod of a namespace with it.
    - from:
        - podSelector:
            matchLabels:
              almanac-client: "true"
        - namespaceSelector:
            matchLabels:
              almanac-client: "true"
      ports:
        - port: 8080
        - port: 30000
