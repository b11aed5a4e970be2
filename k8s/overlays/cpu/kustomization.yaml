apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../base
  # Remove this to use a database of your own.
  - ../../postgres
images:
  - name: almanac
    newTag: 0.1.0
