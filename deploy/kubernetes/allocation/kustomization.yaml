apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../worker
nameSuffix: -allocation
labels:
  - pairs: {app.kubernetes.io/component: allocation}
    includeSelectors: true
