apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - serving.yaml
  - training.yaml
  - network-policy.yaml
patches:
  - path: silo.yaml
    target:
      kind: Deployment
