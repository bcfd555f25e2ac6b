# The daemon alone. It needs KurrentDB, and the secrets that docs/deploy.md lists.

# A StatefulSet only so that each replica keeps its file of heads. No replica leads.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: amsaa
spec:
  serviceName: amsaa-replicas
  replicas: 2
  podManagementPolicy: Parallel
  minReadySeconds: 10
  selector:
    matchLabels: {app.kubernetes.io/name: amsaa}
  template:
    metadata:
      labels: {app.kubernetes.io/name: amsaa}
    spec:
      automountServiceAccountToken: false
      # The Service would otherwise add variables that begin with AMSAA_, as the daemon's settings do.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: amsaa}
      containers:
        - name: amsaa
          # Replace it with your own copy. No such image is published.
          image: amsaa:0.2.0
          ports:
            - {name: https, containerPort: 8443}
          env:
            - {name: AMSAA_URLS, value: "https://*:8443"}
            - {name: AMSAA_KEYS, value: /etc/amsaa/keys/keys.json}
            - {name: Kestrel__Certificates__Default__Path, value: /etc/amsaa/tls/tls.crt}
            - {name: Kestrel__Certificates__Default__KeyPath, value: /etc/amsaa/tls/tls.key}
            - {name: Logging__Console__FormatterName, value: json}
            - name: AMSAA_STORE
              valueFrom:
                secretKeyRef: {name: amsaa-connections, key: store}
            - name: AMSAA_BROKER
              valueFrom:
                secretKeyRef: {name: amsaa-connections, key: broker, optional: true}
          startupProbe:
            httpGet: {path: /health/live, port: https, scheme: HTTPS}
            periodSeconds: 2
            failureThreshold: 60
          # Never readiness: a restart does not bring back a store or a broker.
          livenessProbe:
            httpGet: {path: /health/live, port: https, scheme: HTTPS}
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /health/ready, port: https, scheme: HTTPS}
            periodSeconds: 5
            timeoutSeconds: 5
          # Requests keep coming until every node has heard that the pod is going.
          lifecycle:
            preStop:
              exec:
                command: [sleep, "5"]
          # No limit on CPU, since a throttled planner misses its deadline.
          resources:
            requests: {cpu: "2", memory: 2Gi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          # Whole volumes, because a subPath would never see a revoked key.
          volumeMounts:
            - {name: keys, mountPath: /etc/amsaa/keys, readOnly: true}
            - {name: tls, mountPath: /etc/amsaa/tls, readOnly: true}
            - {name: heads, mountPath: /var/lib/amsaa}
            - {name: tmp, mountPath: /tmp}
      volumes:
        # 288 is 0440.
        - name: keys
          secret: {secretName: amsaa-keys, defaultMode: 288}
        - name: tls
          secret: {secretName: amsaa-tls, defaultMode: 288}
        - name: tmp
          emptyDir: {sizeLimit: 256Mi}
  volumeClaimTemplates:
    - apiVersion: v1
      kind: PersistentVolumeClaim
      metadata:
        name: heads
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 5Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: amsaa
spec:
  selector: {app.kubernetes.io/name: amsaa}
  # A dashboard's page and its sign-in live in one replica. The API needs no affinity.
  sessionAffinity: ClientIP
  ports:
    - {name: https, port: 443, targetPort: https}
---
# For Prometheus, which must reach each replica, and most of all one that is not ready.
apiVersion: v1
kind: Service
metadata:
  name: amsaa-replicas
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: amsaa}
  ports:
    - {name: https, port: 8443, targetPort: https}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: amsaa
spec:
  maxUnavailable: 1
  # While the broker is away no replica is ready, and that must not stop a node from being drained.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {app.kubernetes.io/name: amsaa}
