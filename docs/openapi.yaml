openapi: 3.0.3
info:
  title: Gaitweb API
  version: '1'
  description: 'Upload walks and read their results. Send a token as `Authorization:
    Bearer <token>`. A list is a page: follow `next` until it is null. An error is
    an RFC 9457 problem detail. A value that was not measured is null. Findings support
    a clinician; they are not a diagnosis.'
paths:
  /api/v1/alerts/:
    get:
      operationId: list_alerts
      description: 'The site''s alerts, in the order of their ids: all else about
        an alert can change between two pages.'
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: patient
        schema:
          type: string
          format: uuid
      - in: query
        name: reason
        schema:
          enum:
          - fall
          - message
          - decline
          - limit
          - finding
          - failed_upload
          - no_walk
          - missed_walks
          - improvement
          type: string
          minLength: 1
        description: |-
          * `fall` - fall
          * `message` - message
          * `decline` - decline
          * `limit` - limit
          * `finding` - finding
          * `failed_upload` - failed_upload
          * `no_walk` - no_walk
          * `missed_walks` - missed_walks
          * `improvement` - improvement
      - in: query
        name: state
        schema:
          enum:
          - open
          - upcoming
          - snoozed
          - known
          - noted
          - ended
          - archived
          type: string
          minLength: 1
        description: |-
          * `open` - open
          * `upcoming` - upcoming
          * `snoozed` - snoozed
          * `known` - known
          * `noted` - noted
          * `ended` - ended
          * `archived` - archived
      tags:
      - alerts
      security:
      - token: []
      - oauth2:
        - results:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedAlertList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/alerts/{id}/:
    get:
      operationId: get_alert
      description: One alert.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - alerts
      security:
      - token: []
      - oauth2:
        - results:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Alert'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/changes/:
    get:
      operationId: list_changes
      description: What is new, changed or gone since `cursor`. Each thing comes once,
        however often it has changed.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: Of your last page. Without it, all that exists.
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: type
        schema:
          type: array
          items:
            enum:
            - patient
            - session
            - alert
            type: string
            description: |-
              * `patient` - patient
              * `session` - session
              * `alert` - alert
          default:
          - patient
          - session
          - alert
        description: Repeat it for several. A cursor keeps to them.
      tags:
      - changes
      security:
      - token: []
      - oauth2:
        - results:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ChangePage'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/findings/:
    get:
      operationId: list_findings
      description: The findings of each session's current analysis, the latest recording
        first.
      parameters:
      - in: query
        name: code
        schema:
          type: string
          minLength: 1
        description: Such as `short_strides`.
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: query
        name: medication_state
        schema:
          enum:
          - 'on'
          - 'off'
          - unknown
          type: string
          minLength: 1
        description: |-
          * `on` - On
          * `off` - Off
          * `unknown` - Unknown
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: patient
        schema:
          type: string
          format: uuid
      - in: query
        name: protocol
        schema:
          enum:
          - free
          - 10m
          - 2min
          - 6min
          - tug
          - daily_life
          type: string
          minLength: 1
        description: |-
          * `free` - Free walk
          * `10m` - 10 m walk
          * `2min` - 2-minute walk
          * `6min` - 6-minute walk
          * `tug` - Timed Up and Go
          * `daily_life` - Daily life
      - in: query
        name: recorded_before
        schema:
          type: string
          format: date-time
        description: Walks recorded before this time.
      - in: query
        name: recorded_from
        schema:
          type: string
          format: date-time
        description: Walks recorded at this time or later.
      - in: query
        name: setup
        schema:
          enum:
          - feet
          - shanks_and_back
          - shanks
          - lower_back
          - legs
          type: string
          minLength: 1
        description: |-
          Of the current analysis.

          * `feet` - feet
          * `shanks_and_back` - shanks_and_back
          * `shanks` - shanks
          * `lower_back` - lower_back
          * `legs` - legs
      - in: query
        name: severity
        schema:
          enum:
          - mild
          - moderate
          - severe
          type: string
          minLength: 1
        description: |-
          * `mild` - mild
          * `moderate` - moderate
          * `severe` - severe
      tags:
      - findings
      security:
      - token: []
      - oauth2:
        - results:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedPatientFindingList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/home/:
    get:
      operationId: read_home
      description: The patient's plan, today's walks, and whether the latest ones
        have arrived.
      tags:
      - home
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Home'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/home/incidents/:
    post:
      operationId: report_incident
      description: |-
        Report a fall or a freeze. A repeat is answered with 200.

        A fall needs only its `id` and `kind`: a faulty detail is left out, and a long note is cut.
      tags:
      - home
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/IncidentRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Incident'
          description: ''
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Incident'
          description: ''
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/home/messages/:
    get:
      operationId: list_messages
      description: The thread, newest first. Fetching it marks nothing as read.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - home
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedMessageList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
    post:
      operationId: send_message
      description: Write to the clinic. This is not for emergencies. A repeat is answered
        with 200.
      tags:
      - home
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Message'
          description: ''
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Message'
          description: ''
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/home/messages/read/:
    post:
      operationId: read_messages
      description: The patient has seen these messages of the clinic's. Other ids
        are passed over.
      tags:
      - home
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReadRequest'
        required: true
      security:
      - token: []
      responses:
        '204':
          description: No response body
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/home/pairing/:
    delete:
      operationId: unpair_phone
      description: The patient withdraws their consent. The token stops working; what
        was sent stays in the record.
      tags:
      - home
      security:
      - token: []
      responses:
        '204':
          description: No response body
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/home/progress/:
    get:
      operationId: read_progress
      description: This week's walks, and one line through walks of one kind. It holds
        no findings.
      tags:
      - home
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Progress'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/home/research/:
    get:
      operationId: read_research_consent
      description: The consent to research, which is apart from that to care. Giving
        or withdrawing it twice changes nothing.
      tags:
      - home
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Research'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
    post:
      operationId: give_research_consent
      description: The consent to research, which is apart from that to care. Giving
        or withdrawing it twice changes nothing.
      tags:
      - home
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ResearchAgreementRequest'
        required: true
      security:
      - token: []
      responses:
        '204':
          description: No response body
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    delete:
      operationId: withdraw_research_consent
      description: The consent to research, which is apart from that to care. Giving
        or withdrawing it twice changes nothing.
      tags:
      - home
      security:
      - token: []
      responses:
        '204':
          description: No response body
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/live/:
    post:
      operationId: open_stream
      description: Open a stream for one walk, to send it in chunks while it is walked.
      tags:
      - live
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OpeningRequest'
      security:
      - token: []
      - oauth2:
        - upload
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Opened'
          description: Opened.
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Opened'
          description: The stream with this id was opened before.
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/live/{id}/chunks/:
    post:
      operationId: add_chunk
      description: |-
        Add one sensor's next samples. Once acknowledged, they are kept and will be in the walk's session.

        Chunks may come late, out of order or faster than real time. A repeat is acknowledged and changes nothing.
        Other samples under a `seq` that is taken are a 409.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - live
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ChunkRequest'
        required: true
      security:
      - token: []
      - oauth2:
        - upload
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ChunkReply'
          description: ''
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/live/{id}/finish/:
    post:
      operationId: finish_stream
      description: Make the stream a session, and queue its full analysis. A repeat
        gives the same session.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - live
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/FinishRequest'
      security:
      - token: []
      - oauth2:
        - upload
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Finished'
          description: ''
        '409':
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Unfinished'
          description: Chunks are missing, or the stream has none.
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/live/sensor-logger/:
    post:
      operationId: push_sensor_logger
      description: Take one message of the Sensor Logger app. When they stop coming,
        its recording becomes a session.
      parameters:
      - in: query
        name: acc_sign
        schema:
          enum:
          - usual
          - ios
          type: string
          minLength: 1
        description: |-
          `ios` for an iPhone whose units are not standardised.

          * `usual` - usual
          * `ios` - ios
      - in: query
        name: key
        schema:
          type: string
          minLength: 1
        description: In place of a token.
      - in: query
        name: patient
        schema:
          type: string
          format: uuid
        description: Needed with a dock's token.
      - in: query
        name: placement
        schema:
          enum:
          - left_foot
          - right_foot
          - left_shank
          - right_shank
          - left_thigh
          - right_thigh
          - lower_back
          type: string
          default: lower_back
          minLength: 1
        description: |-
          * `left_foot` - left_foot
          * `right_foot` - right_foot
          * `left_shank` - left_shank
          * `right_shank` - right_shank
          * `left_thigh` - left_thigh
          * `right_thigh` - right_thigh
          * `lower_back` - lower_back
      - in: query
        name: protocol
        schema:
          enum:
          - free
          - 10m
          - 2min
          - 6min
          - tug
          - daily_life
          type: string
          default: free
          minLength: 1
        description: |-
          * `free` - Free walk
          * `10m` - 10 m walk
          * `2min` - 2-minute walk
          * `6min` - 6-minute walk
          * `tug` - Timed Up and Go
          * `daily_life` - Daily life
      tags:
      - live
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PushRequest'
        required: true
      security:
      - push_key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Pushed'
          description: ''
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/metrics/:
    get:
      operationId: list_metrics
      description: The catalogue of metrics, which always fits on one page.
      tags:
      - metrics
      security:
      - token: []
      - oauth2: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedMetricList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/pairings/:
    post:
      operationId: pair_phone
      description: 'Use a code up: the patient has agreed, and this phone becomes
        their device.'
      tags:
      - pairings
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ConfirmationRequest'
        required: true
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Token'
          description: ''
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/pairings/check/:
    post:
      operationId: check_pairing
      description: Whether a code is open, and for which clinic. This does not use
        it up, and says nothing of the patient.
      tags:
      - pairings
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CodeRequest'
        required: true
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Offer'
          description: ''
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/patients/:
    get:
      operationId: list_patients
      description: The site's patients, in the order of their enrolment.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: record_number
        schema:
          type: string
          minLength: 1
      tags:
      - patients
      security:
      - token: []
      - oauth2:
        - results:read
      - oauth2:
        - identity:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedPatientList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
    post:
      operationId: create_patient
      description: Enrol a patient at the client's site. A record number that is taken
        there is a 409, so a repeat is safe.
      tags:
      - patients
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewPatientRequest'
        required: true
      security:
      - oauth2:
        - patients:write
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Patient'
          description: ''
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/patients/{id}/:
    get:
      operationId: get_patient
      description: One patient.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - patients
      security:
      - token: []
      - oauth2:
        - results:read
      - oauth2:
        - identity:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Patient'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
    patch:
      operationId: update_patient
      description: Change, archive or restore a patient. With a new length, sex or
        birth date their walks are analysed again.
      parameters:
      - in: header
        name: If-Match
        schema:
          type: string
        description: 'An `ETag`: 412 if the patient has changed since.'
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - patients
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedPatientChangeRequest'
      security:
      - oauth2:
        - patients:write
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Patient'
          description: ''
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/patients/{id}/alerts/:
    get:
      operationId: list_patient_alerts
      description: A patient's alerts, in the order of their ids.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: patient
        schema:
          type: string
          format: uuid
      - in: query
        name: reason
        schema:
          enum:
          - fall
          - message
          - decline
          - limit
          - finding
          - failed_upload
          - no_walk
          - missed_walks
          - improvement
          type: string
          minLength: 1
        description: |-
          * `fall` - fall
          * `message` - message
          * `decline` - decline
          * `limit` - limit
          * `finding` - finding
          * `failed_upload` - failed_upload
          * `no_walk` - no_walk
          * `missed_walks` - missed_walks
          * `improvement` - improvement
      - in: query
        name: state
        schema:
          enum:
          - open
          - upcoming
          - snoozed
          - known
          - noted
          - ended
          - archived
          type: string
          minLength: 1
        description: |-
          * `open` - open
          * `upcoming` - upcoming
          * `snoozed` - snoozed
          * `known` - known
          * `noted` - noted
          * `ended` - ended
          * `archived` - archived
      tags:
      - patients
      security:
      - token: []
      - oauth2:
        - results:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedAlertList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/patients/{id}/baseline-changes/:
    get:
      operationId: list_baseline_changes
      description: What has changed since the baseline, for each metric and kind of
        walk. It always fits on one page.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: metric
        schema:
          type: array
          items:
            enum:
            - ten_metre_time_s
            - ten_metre_speed_m_s
            - two_minute_distance_m
            - six_minute_distance_m
            - first_minute_distance_m
            - last_minute_distance_m
            - tug_time_s
            - tug_turn_s
            - tug_final_turn_s
            - freeze_count
            - freeze_time_s
            - freeze_share_pct
            - freeze_longest_s
            - freeze_start_count
            - freeze_turn_count
            - speed_m_s
            - stride_length_m
            - step_length_m
            - distance_m
            - stride_count
            - cadence_steps_min
            - cycle_time_s
            - step_time_s
            - stance_time_s
            - swing_time_s
            - stance_ratio
            - swing_stance_ratio
            - double_support_ratio
            - max_clearance_m
            - min_clearance_m
            - contact_angle_deg
            - foot_off_angle_deg
            - step_width_m
            - stride_length_cv_pct
            - cycle_time_cv_pct
            - step_time_cv_pct
            - swing_time_cv_pct
            - stance_asymmetry
            - swing_time_asymmetry
            - step_time_asymmetry
            - clearance_asymmetry
            - phase_deg
            - step_regularity
            - stride_regularity
            - trunk_symmetry
            - harmonic_ratio
            - hip_range_deg
            - knee_range_deg
            - ankle_range_deg
            - hip_extension_deg
            - knee_swing_flexion_deg
            - ankle_swing_deg
            - foot_drop_deg
            - hip_asymmetry_deg
            - knee_asymmetry_deg
            - ankle_asymmetry_deg
            - turn_rate_deg_s
            - turn_duration_s
            - turn_steps
            - turn_count
            - speed_drift_pct
            - stride_length_drift_pct
            - run_length_drift_pct
            type: string
            description: |-
              * `ten_metre_time_s` - ten_metre_time_s
              * `ten_metre_speed_m_s` - ten_metre_speed_m_s
              * `two_minute_distance_m` - two_minute_distance_m
              * `six_minute_distance_m` - six_minute_distance_m
              * `first_minute_distance_m` - first_minute_distance_m
              * `last_minute_distance_m` - last_minute_distance_m
              * `tug_time_s` - tug_time_s
              * `tug_turn_s` - tug_turn_s
              * `tug_final_turn_s` - tug_final_turn_s
              * `freeze_count` - freeze_count
              * `freeze_time_s` - freeze_time_s
              * `freeze_share_pct` - freeze_share_pct
              * `freeze_longest_s` - freeze_longest_s
              * `freeze_start_count` - freeze_start_count
              * `freeze_turn_count` - freeze_turn_count
              * `speed_m_s` - speed_m_s
              * `stride_length_m` - stride_length_m
              * `step_length_m` - step_length_m
              * `distance_m` - distance_m
              * `stride_count` - stride_count
              * `cadence_steps_min` - cadence_steps_min
              * `cycle_time_s` - cycle_time_s
              * `step_time_s` - step_time_s
              * `stance_time_s` - stance_time_s
              * `swing_time_s` - swing_time_s
              * `stance_ratio` - stance_ratio
              * `swing_stance_ratio` - swing_stance_ratio
              * `double_support_ratio` - double_support_ratio
              * `max_clearance_m` - max_clearance_m
              * `min_clearance_m` - min_clearance_m
              * `contact_angle_deg` - contact_angle_deg
              * `foot_off_angle_deg` - foot_off_angle_deg
              * `step_width_m` - step_width_m
              * `stride_length_cv_pct` - stride_length_cv_pct
              * `cycle_time_cv_pct` - cycle_time_cv_pct
              * `step_time_cv_pct` - step_time_cv_pct
              * `swing_time_cv_pct` - swing_time_cv_pct
              * `stance_asymmetry` - stance_asymmetry
              * `swing_time_asymmetry` - swing_time_asymmetry
              * `step_time_asymmetry` - step_time_asymmetry
              * `clearance_asymmetry` - clearance_asymmetry
              * `phase_deg` - phase_deg
              * `step_regularity` - step_regularity
              * `stride_regularity` - stride_regularity
              * `trunk_symmetry` - trunk_symmetry
              * `harmonic_ratio` - harmonic_ratio
              * `hip_range_deg` - hip_range_deg
              * `knee_range_deg` - knee_range_deg
              * `ankle_range_deg` - ankle_range_deg
              * `hip_extension_deg` - hip_extension_deg
              * `knee_swing_flexion_deg` - knee_swing_flexion_deg
              * `ankle_swing_deg` - ankle_swing_deg
              * `foot_drop_deg` - foot_drop_deg
              * `hip_asymmetry_deg` - hip_asymmetry_deg
              * `knee_asymmetry_deg` - knee_asymmetry_deg
              * `ankle_asymmetry_deg` - ankle_asymmetry_deg
              * `turn_rate_deg_s` - turn_rate_deg_s
              * `turn_duration_s` - turn_duration_s
              * `turn_steps` - turn_steps
              * `turn_count` - turn_count
              * `speed_drift_pct` - speed_drift_pct
              * `stride_length_drift_pct` - stride_length_drift_pct
              * `run_length_drift_pct` - run_length_drift_pct
        description: Repeat it. Without it, those that raise alerts.
      tags:
      - patients
      security:
      - token: []
      - oauth2:
        - results:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedBaselineChangeList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/patients/{id}/baseline-resets/:
    get:
      operationId: list_baseline_resets
      description: The days from which a patient's baseline was begun anew. The last
        counts.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - patients
      security:
      - token: []
      - oauth2:
        - results:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedBaselineResetList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/patients/{id}/calibrations/:
    get:
      operationId: list_calibrations
      description: The factors by which a patient's lengths from the lower back are
        or were scaled.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - patients
      security:
      - token: []
      - oauth2:
        - results:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedCalibrationList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/patients/{id}/events/:
    get:
      operationId: list_events
      description: The dose changes, falls, surgery and therapy that staff entered.
        The patient's own reports are `incidents`.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - patients
      security:
      - token: []
      - oauth2:
        - results:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedEventList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/patients/{id}/incidents/:
    get:
      operationId: list_incidents
      description: The falls and freezes that a patient reported, in the order of
        their arrival.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - patients
      security:
      - token: []
      - oauth2:
        - results:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedReportedIncidentList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/patients/{id}/limits/:
    get:
      operationId: list_limits
      description: A patient's own bounds for metrics, in the catalogue's units.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - patients
      security:
      - token: []
      - oauth2:
        - results:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedLimitList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/patients/{id}/messages/:
    get:
      operationId: list_patient_messages
      description: A patient's thread with the clinic. This needs the scope identity:read
        too, and marks nothing as read.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - patients
      security:
      - token: []
      - oauth2:
        - results:read
        - identity:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedThreadMessageList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/patients/{id}/notes/:
    get:
      operationId: list_patient_notes
      description: Staff's notes on a patient. This needs the scope identity:read
        too.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - patients
      security:
      - token: []
      - oauth2:
        - results:read
        - identity:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedNoteList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/patients/{id}/plans/:
    get:
      operationId: list_plans
      description: What a patient is and was asked to do at home. A change or a pause
        ends one plan and begins another.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - patients
      security:
      - token: []
      - oauth2:
        - results:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedPlanVersionList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/patients/{id}/trends/:
    get:
      operationId: list_trends
      description: |-
        A patient's metrics over time: one line for each metric, side, set-up and protocol.

        A page covers `page_size` walks, the oldest first, and the next page continues its lines.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: medication_state
        schema:
          enum:
          - 'on'
          - 'off'
          - unknown
          type: string
          minLength: 1
        description: |-
          * `on` - On
          * `off` - Off
          * `unknown` - Unknown
      - in: query
        name: metric
        schema:
          type: array
          items:
            enum:
            - ten_metre_time_s
            - ten_metre_speed_m_s
            - two_minute_distance_m
            - six_minute_distance_m
            - first_minute_distance_m
            - last_minute_distance_m
            - tug_time_s
            - tug_turn_s
            - tug_final_turn_s
            - freeze_count
            - freeze_time_s
            - freeze_share_pct
            - freeze_longest_s
            - freeze_start_count
            - freeze_turn_count
            - speed_m_s
            - stride_length_m
            - step_length_m
            - distance_m
            - stride_count
            - cadence_steps_min
            - cycle_time_s
            - step_time_s
            - stance_time_s
            - swing_time_s
            - stance_ratio
            - swing_stance_ratio
            - double_support_ratio
            - max_clearance_m
            - min_clearance_m
            - contact_angle_deg
            - foot_off_angle_deg
            - step_width_m
            - stride_length_cv_pct
            - cycle_time_cv_pct
            - step_time_cv_pct
            - swing_time_cv_pct
            - stance_asymmetry
            - swing_time_asymmetry
            - step_time_asymmetry
            - clearance_asymmetry
            - phase_deg
            - step_regularity
            - stride_regularity
            - trunk_symmetry
            - harmonic_ratio
            - hip_range_deg
            - knee_range_deg
            - ankle_range_deg
            - hip_extension_deg
            - knee_swing_flexion_deg
            - ankle_swing_deg
            - foot_drop_deg
            - hip_asymmetry_deg
            - knee_asymmetry_deg
            - ankle_asymmetry_deg
            - turn_rate_deg_s
            - turn_duration_s
            - turn_steps
            - turn_count
            - speed_drift_pct
            - stride_length_drift_pct
            - run_length_drift_pct
            type: string
            description: |-
              * `ten_metre_time_s` - ten_metre_time_s
              * `ten_metre_speed_m_s` - ten_metre_speed_m_s
              * `two_minute_distance_m` - two_minute_distance_m
              * `six_minute_distance_m` - six_minute_distance_m
              * `first_minute_distance_m` - first_minute_distance_m
              * `last_minute_distance_m` - last_minute_distance_m
              * `tug_time_s` - tug_time_s
              * `tug_turn_s` - tug_turn_s
              * `tug_final_turn_s` - tug_final_turn_s
              * `freeze_count` - freeze_count
              * `freeze_time_s` - freeze_time_s
              * `freeze_share_pct` - freeze_share_pct
              * `freeze_longest_s` - freeze_longest_s
              * `freeze_start_count` - freeze_start_count
              * `freeze_turn_count` - freeze_turn_count
              * `speed_m_s` - speed_m_s
              * `stride_length_m` - stride_length_m
              * `step_length_m` - step_length_m
              * `distance_m` - distance_m
              * `stride_count` - stride_count
              * `cadence_steps_min` - cadence_steps_min
              * `cycle_time_s` - cycle_time_s
              * `step_time_s` - step_time_s
              * `stance_time_s` - stance_time_s
              * `swing_time_s` - swing_time_s
              * `stance_ratio` - stance_ratio
              * `swing_stance_ratio` - swing_stance_ratio
              * `double_support_ratio` - double_support_ratio
              * `max_clearance_m` - max_clearance_m
              * `min_clearance_m` - min_clearance_m
              * `contact_angle_deg` - contact_angle_deg
              * `foot_off_angle_deg` - foot_off_angle_deg
              * `step_width_m` - step_width_m
              * `stride_length_cv_pct` - stride_length_cv_pct
              * `cycle_time_cv_pct` - cycle_time_cv_pct
              * `step_time_cv_pct` - step_time_cv_pct
              * `swing_time_cv_pct` - swing_time_cv_pct
              * `stance_asymmetry` - stance_asymmetry
              * `swing_time_asymmetry` - swing_time_asymmetry
              * `step_time_asymmetry` - step_time_asymmetry
              * `clearance_asymmetry` - clearance_asymmetry
              * `phase_deg` - phase_deg
              * `step_regularity` - step_regularity
              * `stride_regularity` - stride_regularity
              * `trunk_symmetry` - trunk_symmetry
              * `harmonic_ratio` - harmonic_ratio
              * `hip_range_deg` - hip_range_deg
              * `knee_range_deg` - knee_range_deg
              * `ankle_range_deg` - ankle_range_deg
              * `hip_extension_deg` - hip_extension_deg
              * `knee_swing_flexion_deg` - knee_swing_flexion_deg
              * `ankle_swing_deg` - ankle_swing_deg
              * `foot_drop_deg` - foot_drop_deg
              * `hip_asymmetry_deg` - hip_asymmetry_deg
              * `knee_asymmetry_deg` - knee_asymmetry_deg
              * `ankle_asymmetry_deg` - ankle_asymmetry_deg
              * `turn_rate_deg_s` - turn_rate_deg_s
              * `turn_duration_s` - turn_duration_s
              * `turn_steps` - turn_steps
              * `turn_count` - turn_count
              * `speed_drift_pct` - speed_drift_pct
              * `stride_length_drift_pct` - stride_length_drift_pct
              * `run_length_drift_pct` - run_length_drift_pct
        description: Repeat it for several. Without it, all.
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 1000
        description: In walks.
      - in: query
        name: protocol
        schema:
          enum:
          - free
          - 10m
          - 2min
          - 6min
          - tug
          - daily_life
          type: string
          minLength: 1
        description: |-
          * `free` - Free walk
          * `10m` - 10 m walk
          * `2min` - 2-minute walk
          * `6min` - 6-minute walk
          * `tug` - Timed Up and Go
          * `daily_life` - Daily life
      - in: query
        name: recorded_before
        schema:
          type: string
          format: date-time
        description: Walks recorded before this time.
      - in: query
        name: recorded_from
        schema:
          type: string
          format: date-time
        description: Walks recorded at this time or later.
      - in: query
        name: setup
        schema:
          enum:
          - feet
          - shanks_and_back
          - shanks
          - lower_back
          - legs
          type: string
          minLength: 1
        description: |-
          Of the current analysis.

          * `feet` - feet
          * `shanks_and_back` - shanks_and_back
          * `shanks` - shanks
          * `lower_back` - lower_back
          * `legs` - legs
      - in: query
        name: side
        schema:
          type: array
          items:
            enum:
            - both
            - left
            - right
            type: string
            description: |-
              * `both` - both
              * `left` - left
              * `right` - right
          default:
          - both
        description: Repeat for several.
      tags:
      - patients
      security:
      - token: []
      - oauth2:
        - results:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedTrendList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/patients/lookup/:
    post:
      operationId: look_up_patient
      description: The id of a patient for whom this token may upload. It is a POST
        to keep record numbers out of URLs.
      tags:
      - patients
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/LookupRequest'
      security:
      - token: []
      - oauth2:
        - upload
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PatientId'
          description: ''
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/sessions/:
    get:
      operationId: list_sessions
      description: Sessions, the latest recording first. A dock or a phone gets those
        that it uploaded.
      parameters:
      - in: query
        name: awaiting_review
        schema:
          type: boolean
        description: It has findings, and neither it nor a later walk of the patient
          is signed off.
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: query
        name: medication_state
        schema:
          enum:
          - 'on'
          - 'off'
          - unknown
          type: string
          minLength: 1
        description: |-
          * `on` - On
          * `off` - Off
          * `unknown` - Unknown
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: patient
        schema:
          type: string
          format: uuid
      - in: query
        name: protocol
        schema:
          enum:
          - free
          - 10m
          - 2min
          - 6min
          - tug
          - daily_life
          type: string
          minLength: 1
        description: |-
          * `free` - Free walk
          * `10m` - 10 m walk
          * `2min` - 2-minute walk
          * `6min` - 6-minute walk
          * `tug` - Timed Up and Go
          * `daily_life` - Daily life
      - in: query
        name: recorded_before
        schema:
          type: string
          format: date-time
        description: Walks recorded before this time.
      - in: query
        name: recorded_from
        schema:
          type: string
          format: date-time
        description: Walks recorded at this time or later.
      - in: query
        name: setup
        schema:
          enum:
          - feet
          - shanks_and_back
          - shanks
          - lower_back
          - legs
          type: string
          minLength: 1
        description: |-
          Of the current analysis.

          * `feet` - feet
          * `shanks_and_back` - shanks_and_back
          * `shanks` - shanks
          * `lower_back` - lower_back
          * `legs` - legs
      - in: query
        name: status
        schema:
          enum:
          - queued
          - processing
          - done
          - failed
          type: string
          minLength: 1
        description: |-
          * `queued` - Queued
          * `processing` - Processing
          * `done` - Done
          * `failed` - Failed
      tags:
      - sessions
      security:
      - token: []
      - oauth2:
        - results:read
      - oauth2:
        - upload
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedSessionList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
    post:
      operationId: upload_session
      description: |-
        Upload one walk. Once it is acknowledged, it is on disk and will end as `done` or `failed`.

        It is safe to send again. The same bytes with other placements, reading options or protocol are analysed
        again, in the same session.
      tags:
      - sessions
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/UploadRequest'
      security:
      - token: []
      - oauth2:
        - upload
      responses:
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Receipt'
          description: Stored, and queued for analysis.
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Receipt'
          description: 'This patient already has these bytes: that session.'
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/sessions/{id}/:
    get:
      operationId: get_session
      description: One session. After an upload, ask for it until `status` is `done`
        or `failed`.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: version
        schema:
          type: integer
          minimum: 1
        description: Of the analysis. Without it, the current one.
      tags:
      - sessions
      security:
      - token: []
      - oauth2:
        - results:read
      - oauth2:
        - upload
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SessionDetail'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/sessions/{id}/analyses/:
    get:
      operationId: list_analyses
      description: A session's analyses, the first first. Give a `version` to the
        session or its lists to see one of them.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - sessions
      security:
      - token: []
      - oauth2:
        - results:read
      - oauth2:
        - upload
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedVersionList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/sessions/{id}/angles/:
    get:
      operationId: list_angles
      description: A session's joint angles over time, a row for each sample. There
        are none without sensors on the legs.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: query
        name: end_s
        schema:
          type: number
          format: double
          maximum: 1000000000.0
          minimum: 0
        description: Up to and with this time.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
      - in: query
        name: start_s
        schema:
          type: number
          format: double
          maximum: 1000000000.0
          minimum: 0
          default: 0.0
        description: From this time on.
      - in: query
        name: version
        schema:
          type: integer
          minimum: 1
        description: Of the analysis. Without it, the current one.
      tags:
      - sessions
      security:
      - token: []
      - oauth2:
        - results:read
      - oauth2:
        - upload
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedAngleSampleList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/sessions/{id}/bouts/:
    get:
      operationId: list_bouts
      description: A session's stretches of walking without a stop, in order.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
      - in: query
        name: version
        schema:
          type: integer
          minimum: 1
        description: Of the analysis. Without it, the current one.
      tags:
      - sessions
      security:
      - token: []
      - oauth2:
        - results:read
      - oauth2:
        - upload
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedBoutList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/sessions/{id}/exclusions/:
    get:
      operationId: list_exclusions
      description: What clinicians have left out of a session's means, oldest first.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - sessions
      security:
      - token: []
      - oauth2:
        - results:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedExclusionList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/sessions/{id}/files/:
    get:
      operationId: list_files
      description: A session's files. This needs the scope raw:read alone.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - sessions
      security:
      - oauth2:
        - raw:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedRawFileList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/sessions/{id}/files/{sha256}/:
    get:
      operationId: download_file
      description: The bytes of the session's file that has this SHA-256. This needs
        the scope raw:read.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: path
        name: sha256
        schema:
          type: string
        required: true
      tags:
      - sessions
      security:
      - oauth2:
        - raw:read
      responses:
        '200':
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/sessions/{id}/freezing/:
    get:
      operationId: list_freezes
      description: A session's suspected freezes, in order. The session's own `freezing`
        is null where none could be looked for.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
      - in: query
        name: version
        schema:
          type: integer
          minimum: 1
        description: Of the analysis. Without it, the current one.
      tags:
      - sessions
      security:
      - token: []
      - oauth2:
        - results:read
      - oauth2:
        - upload
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedFreezeList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/sessions/{id}/notes/:
    get:
      operationId: list_session_notes
      description: Staff's notes on a session, oldest first. This needs the scope
        identity:read too.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - sessions
      security:
      - token: []
      - oauth2:
        - results:read
        - identity:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedNoteList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/sessions/{id}/profiles/:
    get:
      operationId: list_profiles
      description: Each foot's mean path through a stride, seen from the side. There
        are none without sensors on the feet.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
      - in: query
        name: version
        schema:
          type: integer
          minimum: 1
        description: Of the analysis. Without it, the current one.
      tags:
      - sessions
      security:
      - token: []
      - oauth2:
        - results:read
      - oauth2:
        - upload
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedProfileList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/sessions/{id}/sensors/:
    get:
      operationId: list_sensors
      description: How well each of a session's sensors recorded.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
      - in: query
        name: version
        schema:
          type: integer
          minimum: 1
        description: Of the analysis. Without it, the current one.
      tags:
      - sessions
      security:
      - token: []
      - oauth2:
        - results:read
      - oauth2:
        - upload
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedSensorList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/sessions/{id}/sign-offs/:
    get:
      operationId: list_sign_offs
      description: Who has reviewed which of a session's analyses, oldest first.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - sessions
      security:
      - token: []
      - oauth2:
        - results:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedSignOffList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/sessions/{id}/steps/:
    get:
      operationId: list_steps
      description: A session's initial contacts, in order. Their places trace each
        foot's path, from that foot's own start.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
      - in: query
        name: version
        schema:
          type: integer
          minimum: 1
        description: Of the analysis. Without it, the current one.
      tags:
      - sessions
      security:
      - token: []
      - oauth2:
        - results:read
      - oauth2:
        - upload
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedStepList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/sessions/{id}/strides/:
    get:
      operationId: list_strides
      description: A session's strides, as in the report. There are none until its
        `status` is `done`.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: query
        name: excluded
        schema:
          type: boolean
        description: False for the strides that the summary is of.
      - in: query
        name: foot
        schema:
          enum:
          - left
          - right
          type: string
          minLength: 1
        description: |-
          * `left` - left
          * `right` - right
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
      - in: query
        name: version
        schema:
          type: integer
          minimum: 1
        description: Of the analysis. Without it, the current one.
      tags:
      - sessions
      security:
      - token: []
      - oauth2:
        - results:read
      - oauth2:
        - upload
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedStrideList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/sessions/{id}/turns/:
    get:
      operationId: list_turns
      description: A session's turns, in order.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
      - in: query
        name: version
        schema:
          type: integer
          minimum: 1
        description: Of the analysis. Without it, the current one.
      tags:
      - sessions
      security:
      - token: []
      - oauth2:
        - results:read
      - oauth2:
        - upload
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedTurnList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/sessions/{id}/verdicts/:
    get:
      operationId: list_verdicts
      description: What clinicians made of the findings of any of a session's analyses,
        oldest first.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From the `next` of the page before.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - sessions
      security:
      - token: []
      - oauth2:
        - results:read
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedVerdictList'
          description: ''
          headers:
            ETag:
              description: For `If-None-Match`.
              schema:
                type: string
            RateLimit-Limit:
              description: Requests a minute.
              schema:
                type: integer
            RateLimit-Remaining:
              description: Those left in this minute.
              schema:
                type: integer
            RateLimit-Reset:
              description: Seconds until the next minute.
              schema:
                type: integer
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '304':
          description: It is still what `If-None-Match` names.
  /api/v1/uploads/:
    post:
      operationId: create_upload
      description: |-
        Begin a resumable upload of one walk, as one file or one zip, by the tus 1.0 protocol.

        `OPTIONS` here names the extensions, the checksum algorithms and the largest size. `HEAD` on the upload's
        address gives `Upload-Offset`, from which to go on, and `Gaitweb-Session` once it is finished.
      parameters:
      - in: header
        name: Tus-Resumable
        schema:
          type: string
          enum:
          - 1.0.0
        description: The protocol's version.
        required: true
      - in: header
        name: Upload-Length
        schema:
          type: integer
        description: The file's size in bytes.
        required: true
      - in: header
        name: Upload-Metadata
        schema:
          type: string
        description: Pairs of a key, a space and its UTF-8 value in Base64, with commas
          between. The keys are `patient`, `recorded_at`, `recorded_at_estimated`,
          `protocol`, `medication_state`, `last_dose_at`, `walking_aid`, `note`, `rate_hz`,
          `time_unit`, `acc_unit`, `gyr_unit`, `acc_sign`, `sensor`, `trial`, `calibration`,
          `filename`, `placement`. `placement` says where a single file's sensor was
          worn, if its name does not; the others are as in `POST /api/v1/sessions/`.
      tags:
      - uploads
      security:
      - token: []
      - oauth2:
        - upload
      responses:
        '201':
          headers:
            Location:
              schema:
                type: string
              description: The upload's address on this server.
            Upload-Offset:
              schema:
                type: integer
              description: How many bytes are safely on disk.
            Upload-Expires:
              schema:
                type: string
              description: When the upload is forgotten, unless more arrives.
            Gaitweb-Session:
              schema:
                type: string
                format: uuid
              description: The session, once all bytes are here.
          description: Begun.
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/uploads/{id}/:
    patch:
      operationId: append_to_upload
      description: Add bytes at the upload's offset. The last of them make it a session.
      parameters:
      - in: header
        name: Tus-Resumable
        schema:
          type: string
          enum:
          - 1.0.0
        description: The protocol's version.
        required: true
      - in: header
        name: Upload-Checksum
        schema:
          type: string
        description: One of sha1, sha256, sha512, md5, a space, and this body's digest
          in Base64. A mismatch is a 460.
      - in: header
        name: Upload-Offset
        schema:
          type: integer
        description: Where these bytes begin. Any but the upload's offset is a 409.
        required: true
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - uploads
      requestBody:
        content:
          application/offset+octet-stream:
            schema:
              type: string
              format: binary
      security:
      - token: []
      - oauth2:
        - upload
      responses:
        '204':
          headers:
            Upload-Offset:
              schema:
                type: integer
              description: How many bytes are safely on disk.
            Upload-Expires:
              schema:
                type: string
              description: When the upload is forgotten, unless more arrives.
            Gaitweb-Session:
              schema:
                type: string
                format: uuid
              description: The session, once all bytes are here.
          description: The bytes are on disk.
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    delete:
      operationId: delete_upload
      description: Give an upload up. A session that it has already become stays.
      parameters:
      - in: header
        name: Tus-Resumable
        schema:
          type: string
          enum:
          - 1.0.0
        description: The protocol's version.
        required: true
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - uploads
      security:
      - token: []
      - oauth2:
        - upload
      responses:
        '204':
          description: Deleted.
        4XX:
          description: Refused. After a 429, wait for `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: Try again after `Retry-After` seconds.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
components:
  schemas:
    AccSignEnum:
      enum:
      - usual
      - ios
      type: string
      description: |-
        * `usual` - usual
        * `ios` - ios
    AccUnitEnum:
      enum:
      - m/s^2
      - g
      - mg
      type: string
      description: |-
        * `m/s^2` - m/s^2
        * `g` - g
        * `mg` - mg
    Alert:
      type: object
      description: A reason for a patient to need attention. Those that are `open`
        make up the worklist.
      properties:
        id:
          type: string
          format: uuid
          readOnly: true
        patient:
          type: string
          format: uuid
        session:
          type: string
          format: uuid
          nullable: true
        reason:
          type: string
          description: 'One of: `fall`, `message`, `decline`, `limit`, `finding`,
            `failed_upload`, `no_walk`, `missed_walks`, `improvement`.'
        state:
          type: string
          description: 'One of: `open`, `upcoming`, `snoozed`, `known`, `noted`, `ended`,
            `archived`.'
        due_at:
          type: string
          format: date-time
          nullable: true
          description: When it opened, or will.
        urgency:
          type: integer
          readOnly: true
          description: The higher, the sooner it is listed.
        worsened:
          type: boolean
          readOnly: true
          description: It was seen before, and has gone further since.
        since:
          type: string
          format: date-time
          readOnly: true
          description: The time of its first evidence.
        as_of:
          type: string
          format: date-time
          readOnly: true
          description: The time of its latest evidence.
        title:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        detail:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        history:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
      required:
      - as_of
      - detail
      - due_at
      - history
      - id
      - patient
      - reason
      - session
      - since
      - state
      - title
      - urgency
      - worsened
    Analysis:
      type: object
      description: Every field is always present, and the schema says so.
      properties:
        id:
          type: string
          format: uuid
          readOnly: true
        version:
          type: integer
          readOnly: true
          description: 1 for a session's first analysis.
        algorithm_version:
          type: string
          readOnly: true
        created_at:
          type: string
          format: date-time
          readOnly: true
        setup:
          type: string
          readOnly: true
        duration_s:
          type: number
          format: double
          readOnly: true
      required:
      - algorithm_version
      - created_at
      - duration_s
      - id
      - setup
      - version
    AngleCurve:
      type: object
      description: |-
        A joint's mean angle and its SD at each per cent of the gait cycle, from one initial contact to the next.

        `zero` says in words how the angle's zero was set.
      properties:
        joint:
          type: string
          readOnly: true
          description: 'One of: `hip`, `knee`, `ankle`.'
        side:
          type: string
          readOnly: true
          description: 'One of: `left`, `right`.'
        stride_count:
          type: integer
          readOnly: true
        mean_deg:
          type: array
          items:
            type: number
            format: double
          readOnly: true
        sd_deg:
          type: array
          items:
            type: number
            format: double
          readOnly: true
        zero:
          type: string
          readOnly: true
      required:
      - joint
      - mean_deg
      - sd_deg
      - side
      - stride_count
      - zero
    AngleSample:
      type: object
      description: The sagittal joint angles at one time, flexion positive. A joint
        without sensors is absent; unknown is null.
      properties:
        time_s:
          type: number
          format: double
        left_hip_deg:
          type: number
          format: double
          nullable: true
        left_knee_deg:
          type: number
          format: double
          nullable: true
        left_ankle_deg:
          type: number
          format: double
          nullable: true
        right_hip_deg:
          type: number
          format: double
          nullable: true
        right_knee_deg:
          type: number
          format: double
          nullable: true
        right_ankle_deg:
          type: number
          format: double
          nullable: true
      required:
      - time_s
    BaselineChange:
      type: object
      description: 'One metric in one kind of walk: the latest days against the baseline.'
      properties:
        metric:
          type: string
        unit:
          type: string
        setup:
          type: string
        protocol:
          $ref: '#/components/schemas/ProtocolEnum'
        medication_state:
          $ref: '#/components/schemas/MedicationStateEnum'
        walking_aid:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        status:
          type: string
          description: 'One of: `no_baseline`, `steady`, `declined`, `improved`, `changed`.'
        baseline:
          allOf:
          - $ref: '#/components/schemas/Period'
          nullable: true
        recent:
          allOf:
          - $ref: '#/components/schemas/Period'
          nullable: true
        difference:
          type: number
          format: double
          nullable: true
          description: Recent less baseline.
        threshold:
          type: number
          format: double
          nullable: true
          description: The least that counts.
        since:
          type: string
          format: date
          nullable: true
          description: The first day that showed it.
        baseline_sessions:
          type: array
          items:
            type: string
            format: uuid
            readOnly: true
        recent_sessions:
          type: array
          items:
            type: string
            format: uuid
            readOnly: true
      required:
      - baseline
      - baseline_sessions
      - difference
      - medication_state
      - metric
      - protocol
      - recent
      - recent_sessions
      - setup
      - since
      - status
      - threshold
      - unit
      - walking_aid
    BaselineReset:
      type: object
      description: Every field is always present, and the schema says so.
      properties:
        id:
          type: string
          format: uuid
          readOnly: true
        first_day:
          type: string
          format: date
          readOnly: true
          description: In the patient's time zone.
        reason:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        author:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        created_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - author
      - created_at
      - first_day
      - id
      - reason
    Beat:
      type: object
      description: 'The cued strides'' cadence against the metronome''s mean tempo:
        how much quicker, and the share within 5 %.'
      properties:
        steps_min:
          type: number
          format: double
          readOnly: true
        ahead_pct:
          type: number
          format: double
          readOnly: true
        on_beat_pct:
          type: number
          format: double
          readOnly: true
      required:
      - ahead_pct
      - on_beat_pct
      - steps_min
    Bout:
      type: object
      description: A stretch of walking without a stop.
      properties:
        start_s:
          type: number
          format: double
          readOnly: true
        end_s:
          type: number
          format: double
          readOnly: true
        speed_m_s:
          type: number
          format: double
          readOnly: true
          nullable: true
        cadence_steps_min:
          type: number
          format: double
          readOnly: true
          nullable: true
        stride_length_m:
          type: number
          format: double
          readOnly: true
          nullable: true
        stride_count:
          type: integer
          readOnly: true
        distance_m:
          type: number
          format: double
          readOnly: true
          nullable: true
      required:
      - cadence_steps_min
      - distance_m
      - end_s
      - speed_m_s
      - start_s
      - stride_count
      - stride_length_m
    Calibration:
      type: object
      description: Every field is always present, and the schema says so.
      properties:
        id:
          type: string
          format: uuid
          readOnly: true
        factor:
          type: number
          format: double
          readOnly: true
        worst_error_pct:
          type: number
          format: double
          readOnly: true
          nullable: true
          description: Among its walks. Empty for a single one.
        ended_at:
          type: string
          format: date-time
          nullable: true
          description: Null for the one in force.
        author:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        created_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - author
      - created_at
      - ended_at
      - factor
      - id
      - worst_error_pct
    Change:
      type: object
      description: Something to fetch again, or to drop.
      properties:
        type:
          type: string
          description: '`patient`, `session` or `alert`. Pass over any that you do
            not know.'
        id:
          type: string
          format: uuid
        patient:
          type: string
          format: uuid
        deleted:
          type: boolean
          description: It was deleted or erased, or has left this token's reach.
      required:
      - deleted
      - id
      - patient
      - type
    ChangePage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Change'
        next:
          type: string
          format: uri
          nullable: true
          description: Null when you have caught up.
        cursor:
          type: string
          description: Keep it once you have dealt with this page, and send it next
            time.
      required:
      - cursor
      - next
      - results
    ChunkReply:
      type: object
      properties:
        strides:
          type: array
          items:
            $ref: '#/components/schemas/Stride'
          description: Newly finished. Times count from the stream's first sample.
        pace:
          allOf:
          - $ref: '#/components/schemas/Pace'
          nullable: true
        prompt:
          nullable: true
          description: |-
            To say to the walker now.

            * `longer_steps` - longer_steps
            * `quicker` - quicker
            * `slower` - slower
          oneOf:
          - $ref: '#/components/schemas/PromptEnum'
          - $ref: '#/components/schemas/NullEnum'
      required:
      - pace
      - prompt
      - strides
    ChunkRequest:
      type: object
      properties:
        seq:
          type: integer
          maximum: 999999
          minimum: 0
          description: From 0, for each placement.
        placement:
          $ref: '#/components/schemas/PlacementEnum'
        time_s:
          type: array
          items:
            type: number
            format: double
          description: 'Seconds on one clock through the whole stream: from zero,
            or from 1970.'
          maxItems: 60000
          minItems: 1
        acc_m_s2:
          type: array
          items:
            type: array
            items:
              type: number
              format: double
            maxItems: 3
            minItems: 3
          description: With gravity, in the sensor's own right-handed axes.
          maxItems: 60000
          minItems: 1
        gyr_deg_s:
          type: array
          items:
            type: array
            items:
              type: number
              format: double
            maxItems: 3
            minItems: 3
          nullable: true
          maxItems: 60000
          minItems: 1
        cue_steps_min:
          type: number
          format: double
          maximum: 300.0
          minimum: 20.0
          nullable: true
          description: The beat of a metronome that sounded through this chunk.
      required:
      - acc_m_s2
      - placement
      - seq
      - time_s
    CodeRequest:
      type: object
      properties:
        code:
          type: string
          minLength: 1
          description: Case, dashes and spaces do not matter.
          maxLength: 100
      required:
      - code
    ConfirmationRequest:
      type: object
      properties:
        code:
          type: string
          minLength: 1
          description: Case, dashes and spaces do not matter.
          maxLength: 100
        consent_version:
          type: integer
          description: Of the consent that the patient has read and agreed to.
        device_name:
          type: string
          minLength: 1
          default: Phone
          description: For staff to tell phones apart.
          maxLength: 200
      required:
      - code
      - consent_version
    Cue:
      type: object
      description: A metronome sounded at `steps_min`. Times are seconds from the
        recording's first sample.
      properties:
        start_s:
          type: number
          format: double
          readOnly: true
        end_s:
          type: number
          format: double
          readOnly: true
        steps_min:
          type: number
          format: double
          readOnly: true
      required:
      - end_s
      - start_s
      - steps_min
    Cueing:
      type: object
      description: The part of a walk that was made to a metronome. The counts are
        of steady strides.
      properties:
        uncued_strides:
          type: integer
        cued_strides:
          type: integer
        settling_strides:
          type: integer
          description: At a change of cue, and so in neither part.
        beat:
          allOf:
          - $ref: '#/components/schemas/Beat'
          nullable: true
        metrics:
          type: array
          items:
            $ref: '#/components/schemas/Measure'
          description: A test's outcome, distance and freezing are of the whole walk.
        differences:
          type: array
          items:
            $ref: '#/components/schemas/Measure'
          description: Cued less uncued, where both have enough strides.
      required:
      - beat
      - cued_strides
      - differences
      - metrics
      - settling_strides
      - uncued_strides
    Event:
      type: object
      description: Something that may explain a change in gait.
      properties:
        id:
          type: string
          format: uuid
          readOnly: true
        kind:
          type: string
          description: 'One of: `dose_change`, `fall`, `surgery`, `therapy`, `other`.'
        day:
          type: string
          format: date
          readOnly: true
          description: In the patient's time zone.
        description:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        author:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        created_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - author
      - created_at
      - day
      - description
      - id
      - kind
    Exclusion:
      type: object
      description: Stretches that a clinician left out of the means.
      properties:
        id:
          type: string
          format: uuid
          readOnly: true
        version:
          type: integer
          description: Of the analysis whose times and feet the stretches name.
        stretches:
          type: array
          items:
            $ref: '#/components/schemas/Stretch'
        reason:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        undone_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
        author:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        created_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - author
      - created_at
      - id
      - reason
      - stretches
      - undone_at
      - version
    Finding:
      type: object
      description: 'A pattern for a clinician to look at: `value` of `metric` is beyond
        `limit`.'
      properties:
        code:
          type: string
          readOnly: true
        severity:
          type: string
          readOnly: true
        message:
          type: string
          readOnly: true
        metric:
          type: string
          readOnly: true
        value:
          type: number
          format: double
          readOnly: true
        limit:
          type: number
          format: double
          readOnly: true
        source:
          type: string
          readOnly: true
        side:
          type: string
          readOnly: true
      required:
      - code
      - limit
      - message
      - metric
      - severity
      - side
      - source
      - value
    FinishRequest:
      type: object
      properties:
        medication_state:
          nullable: true
          oneOf:
          - $ref: '#/components/schemas/MedicationStateEnum'
          - $ref: '#/components/schemas/NullEnum'
        walking_aid:
          type: string
          nullable: true
          description: Empty for none.
          maxLength: 100
        chunks:
          type: object
          additionalProperties:
            type: integer
            maximum: 1000000
            minimum: 0
          nullable: true
          description: How many chunks were sent, by placement. If some of them never
            came, the answer is a 409.
        last_dose_at:
          type: string
          format: date-time
          nullable: true
          description: By the sender's clock.
        note:
          type: string
          nullable: true
          maxLength: 10000
    Finished:
      type: object
      properties:
        session:
          type: string
          format: uuid
        strides:
          type: array
          items:
            $ref: '#/components/schemas/Stride'
          description: The last live strides, which no chunk's reply has had.
      required:
      - session
      - strides
    Freeze:
      type: object
      description: |-
        A suspected freeze of gait: the legs tremble, or they keep stepping and get nowhere.

        `situation` is None where the sensors cannot tell a turn from walking on.
      properties:
        start_s:
          type: number
          format: double
          readOnly: true
        end_s:
          type: number
          format: double
          readOnly: true
        duration_s:
          type: number
          format: double
          readOnly: true
        kind:
          type: string
          readOnly: true
          description: 'One of: `trembling`, `stepping`.'
        situation:
          type: string
          readOnly: true
          nullable: true
          description: 'One of: `start`, `turn`, `walking`.'
        excluded:
          type: string
          readOnly: true
          nullable: true
      required:
      - duration_s
      - end_s
      - excluded
      - kind
      - situation
      - start_s
    FromEnum:
      enum:
      - clinic
      - patient
      type: string
      description: |-
        * `clinic` - clinic
        * `patient` - patient
    GyrUnitEnum:
      enum:
      - deg/s
      - rad/s
      type: string
      description: |-
        * `deg/s` - deg/s
        * `rad/s` - rad/s
    Home:
      type: object
      properties:
        patient:
          $ref: '#/components/schemas/HomePatient'
        site:
          $ref: '#/components/schemas/HomeSite'
        time_zone:
          type: string
        plan:
          allOf:
          - $ref: '#/components/schemas/Plan'
          nullable: true
          description: Null too while it is paused.
        today:
          type: array
          items:
            $ref: '#/components/schemas/PlannedWalk'
        next_at:
          type: string
          format: date-time
          nullable: true
          description: The first planned walk after now that is not done.
        unread_messages:
          type: integer
        walks:
          type: array
          items:
            $ref: '#/components/schemas/HomeWalk'
          description: The latest few, newest first.
      required:
      - next_at
      - patient
      - plan
      - site
      - time_zone
      - today
      - unread_messages
      - walks
    HomePatient:
      type: object
      properties:
        id:
          type: string
          format: uuid
        given_name:
          type: string
        simulated:
          type: boolean
      required:
      - given_name
      - id
      - simulated
    HomeSite:
      type: object
      properties:
        name:
          type: string
      required:
      - name
    HomeWalk:
      type: object
      properties:
        id:
          type: string
          format: uuid
        recorded_at:
          type: string
          format: date-time
        state:
          $ref: '#/components/schemas/StateEnum'
      required:
      - id
      - recorded_at
      - state
    Incident:
      type: object
      properties:
        id:
          type: string
          format: uuid
          description: Chosen by the phone, so that a repeat adds nothing.
        kind:
          $ref: '#/components/schemas/KindEnum'
        at:
          type: string
          format: date-time
          description: If it is missing or implausible, the time of arrival counts.
        note:
          type: string
          maxLength: 2000
        injured:
          type: boolean
          nullable: true
        live_id:
          type: string
          format: uuid
          nullable: true
          description: Of the walk after which it is sent.
      required:
      - id
      - kind
    IncidentRequest:
      type: object
      properties:
        id:
          type: string
          format: uuid
          description: Chosen by the phone, so that a repeat adds nothing.
        kind:
          $ref: '#/components/schemas/KindEnum'
        at:
          type: string
          format: date-time
          description: If it is missing or implausible, the time of arrival counts.
        note:
          type: string
          maxLength: 2000
        injured:
          type: boolean
          nullable: true
        live_id:
          type: string
          format: uuid
          nullable: true
          description: Of the walk after which it is sent.
      required:
      - id
      - kind
    KindEnum:
      enum:
      - fall
      - freeze
      type: string
      description: |-
        * `fall` - Fall
        * `freeze` - Freeze
    Limit:
      type: object
      description: Every field is always present, and the schema says so.
      properties:
        id:
          type: string
          format: uuid
          readOnly: true
        metric:
          type: string
        low:
          type: number
          format: double
          readOnly: true
          nullable: true
        high:
          type: number
          format: double
          readOnly: true
          nullable: true
        author:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        created_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - author
      - created_at
      - high
      - id
      - low
      - metric
    LookupRequest:
      type: object
      properties:
        patient:
          type: string
          minLength: 1
          description: 'An exact record number, or an id. Without it: the patient
            whose own token this is.'
          maxLength: 64
    Measure:
      type: object
      description: One metric of the catalogue, for one side or both. Without a value,
        `reason` says why.
      properties:
        key:
          type: string
          readOnly: true
        side:
          type: string
          readOnly: true
        value:
          type: number
          format: double
          readOnly: true
          nullable: true
        count:
          type: integer
          readOnly: true
          nullable: true
        sd:
          type: number
          format: double
          readOnly: true
          nullable: true
        ci_low:
          type: number
          format: double
          readOnly: true
          nullable: true
        ci_high:
          type: number
          format: double
          readOnly: true
          nullable: true
        reason:
          type: string
          readOnly: true
          nullable: true
        cv:
          type: number
          format: double
          readOnly: true
          nullable: true
      required:
      - ci_high
      - ci_low
      - count
      - cv
      - key
      - reason
      - sd
      - side
      - value
    MedicationStateEnum:
      enum:
      - 'on'
      - 'off'
      - unknown
      type: string
      description: |-
        * `on` - On
        * `off` - Off
        * `unknown` - Unknown
    Message:
      type: object
      properties:
        id:
          type: string
          format: uuid
        author:
          type: string
          nullable: true
          readOnly: true
          description: Null for the patient, and for staff who have given no name.
        text:
          type: string
          description: Plain text.
        sent_at:
          type: string
          format: date-time
        read:
          type: boolean
          readOnly: true
          description: By the other side.
        from:
          allOf:
          - $ref: '#/components/schemas/FromEnum'
          readOnly: true
      required:
      - author
      - from
      - id
      - read
      - sent_at
      - text
    Metric:
      type: object
      properties:
        key:
          type: string
        label:
          type: string
        description:
          type: string
        group:
          type: string
          description: Such as `pace` or `rhythm`. The list is in the order of display.
        unit:
          type: string
          description: Empty for a count or a ratio.
        decimals:
          type: integer
          description: How many are worth showing.
        worse:
          type: string
          nullable: true
          description: '`lower` or `higher`, if either is.'
        norm:
          allOf:
          - $ref: '#/components/schemas/Norm'
          nullable: true
          description: The range that unaffected adults fall in, whatever their age.
        smallest_change:
          type: number
          format: double
          nullable: true
          description: The least difference that means something.
      required:
      - decimals
      - description
      - group
      - key
      - label
      - norm
      - smallest_change
      - unit
      - worse
    NewMessageRequest:
      type: object
      properties:
        id:
          type: string
          format: uuid
          description: Chosen by the phone, so that a repeat sends nothing new.
        text:
          type: string
          minLength: 1
          maxLength: 2000
      required:
      - id
      - text
    NewPatientRequest:
      type: object
      description: An empty text clears a text; null clears a date, a length or `sex`.
      properties:
        record_number:
          type: string
          maxLength: 64
        given_name:
          type: string
          maxLength: 200
        family_name:
          type: string
          minLength: 1
          maxLength: 200
        birth_date:
          type: string
          format: date
          nullable: true
        sex:
          nullable: true
          oneOf:
          - $ref: '#/components/schemas/SexEnum'
          - $ref: '#/components/schemas/NullEnum'
        height_m:
          type: number
          format: double
          nullable: true
          minimum: 0.5
          maximum: 2.5
        leg_length_m:
          type: number
          format: double
          nullable: true
          minimum: 0.2
          maximum: 1.5
        sensor_height_m:
          type: number
          format: double
          nullable: true
          minimum: 0.4
          maximum: 1.5
        diagnosis:
          type: string
          maxLength: 200
        walking_aid:
          type: string
          description: Taken for new walks that name none.
          maxLength: 100
        medication:
          type: string
          maxLength: 1000
        email:
          description: For reminders, which hold no health data.
          oneOf:
          - type: string
            format: email
            maxLength: 254
          - type: string
            maxLength: 0
        time_zone:
          type: string
          description: Empty means the site's.
          maxLength: 64
      required:
      - family_name
    Norm:
      type: object
      properties:
        low:
          type: number
          format: double
          nullable: true
        high:
          type: number
          format: double
          nullable: true
        source:
          type: string
      required:
      - high
      - low
      - source
    Note:
      type: object
      description: Every field is always present, and the schema says so.
      properties:
        id:
          type: string
          format: uuid
          readOnly: true
        text:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope `identity:read`.
        author:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        created_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - author
      - created_at
      - id
      - text
    NullEnum:
      enum:
      - null
    Offer:
      type: object
      properties:
        site:
          type: string
          description: The clinic's name.
        consent_version:
          type: integer
        consent:
          type: array
          items:
            type: string
          description: What the patient is to agree to.
      required:
      - consent
      - consent_version
      - site
    Opened:
      type: object
      properties:
        id:
          type: string
          format: uuid
      required:
      - id
    OpeningRequest:
      type: object
      properties:
        medication_state:
          nullable: true
          oneOf:
          - $ref: '#/components/schemas/MedicationStateEnum'
          - $ref: '#/components/schemas/NullEnum'
        walking_aid:
          type: string
          nullable: true
          description: Empty for none.
          maxLength: 100
        patient:
          type: string
          format: uuid
          nullable: true
          description: Needed unless the token is a patient's own device's.
        id:
          type: string
          format: uuid
          nullable: true
          description: A random one of the sender's, so that a repeat opens nothing
            new.
        recorded_at:
          type: string
          format: date-time
          nullable: true
          description: Of the first sample, by the sender's clock.
        recorded_at_estimated:
          type: boolean
          nullable: true
          description: True if `recorded_at` is a guess, such as a file's time.
        sent_at:
          type: string
          format: date-time
          nullable: true
          description: Now, by the sender's clock, so that its error can be taken
            off.
        protocol:
          nullable: true
          description: |-
            Without it, `free`.

            * `free` - Free walk
            * `10m` - 10 m walk
            * `2min` - 2-minute walk
            * `6min` - 6-minute walk
            * `tug` - Timed Up and Go
            * `daily_life` - Daily life
          oneOf:
          - $ref: '#/components/schemas/ProtocolEnum'
          - $ref: '#/components/schemas/NullEnum'
        acc_sign:
          nullable: true
          description: |-
            `ios` if an axis that points up reads -g.

            * `usual` - usual
            * `ios` - ios
          oneOf:
          - $ref: '#/components/schemas/AccSignEnum'
          - $ref: '#/components/schemas/NullEnum'
    Pace:
      type: object
      description: Medians of the last seconds' strides.
      properties:
        cadence_steps_min:
          type: number
          format: double
        stride_length_m:
          type: number
          format: double
          nullable: true
        speed_m_s:
          type: number
          format: double
          nullable: true
        symmetry_pct:
          type: number
          format: double
          nullable: true
          description: 100 is even.
        strides:
          type: integer
          description: How many they are.
      required:
      - cadence_steps_min
      - speed_m_s
      - stride_length_m
      - strides
      - symmetry_pct
    PaginatedAlertList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Alert'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedAngleSampleList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/AngleSample'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedBaselineChangeList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/BaselineChange'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedBaselineResetList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/BaselineReset'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedBoutList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Bout'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedCalibrationList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Calibration'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedEventList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Event'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedExclusionList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Exclusion'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedFreezeList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Freeze'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedLimitList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Limit'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedMessageList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Message'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedMetricList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Metric'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedNoteList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Note'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedPatientFindingList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/PatientFinding'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedPatientList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Patient'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedPlanVersionList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/PlanVersion'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedProfileList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Profile'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedRawFileList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/RawFile'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedReportedIncidentList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/ReportedIncident'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedSensorList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Sensor'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedSessionList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Session'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedSignOffList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/SignOff'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedStepList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Step'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedStrideList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Stride'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedThreadMessageList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/ThreadMessage'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedTrendList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Trend'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedTurnList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Turn'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedVerdictList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Verdict'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PaginatedVersionList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Version'
        next:
          type: string
          format: uri
          nullable: true
          description: Null on the last page.
    PatchedPatientChangeRequest:
      type: object
      description: Only the fields that are sent change. An empty text clears a text;
        null clears a date, a length or `sex`.
      properties:
        record_number:
          type: string
          maxLength: 64
        given_name:
          type: string
          maxLength: 200
        family_name:
          type: string
          minLength: 1
          maxLength: 200
        birth_date:
          type: string
          format: date
          nullable: true
        sex:
          nullable: true
          oneOf:
          - $ref: '#/components/schemas/SexEnum'
          - $ref: '#/components/schemas/NullEnum'
        height_m:
          type: number
          format: double
          nullable: true
          minimum: 0.5
          maximum: 2.5
        leg_length_m:
          type: number
          format: double
          nullable: true
          minimum: 0.2
          maximum: 1.5
        sensor_height_m:
          type: number
          format: double
          nullable: true
          minimum: 0.4
          maximum: 1.5
        diagnosis:
          type: string
          maxLength: 200
        walking_aid:
          type: string
          description: Taken for new walks that name none.
          maxLength: 100
        medication:
          type: string
          maxLength: 1000
        email:
          description: For reminders, which hold no health data.
          oneOf:
          - type: string
            format: email
            maxLength: 254
          - type: string
            maxLength: 0
        time_zone:
          type: string
          description: Empty means the site's.
          maxLength: 64
        archived:
          type: boolean
          description: Left out of the clinic's lists. Their walks stay.
    Patient:
      type: object
      description: Every field is always present, and the schema says so.
      properties:
        id:
          type: string
          format: uuid
          readOnly: true
        site:
          type: string
          format: uuid
        record_number:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope `identity:read`.
        given_name:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope `identity:read`.
        family_name:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope `identity:read`.
        birth_date:
          type: string
          format: date
          readOnly: true
          nullable: true
          description: Null without the scope `identity:read`.
        sex:
          type: string
          readOnly: true
          nullable: true
          description: '`female`, `male` or `other`. Null without the scope `identity:read`.'
        height_m:
          type: number
          format: double
          readOnly: true
          nullable: true
          description: Null without the scope `identity:read`.
        leg_length_m:
          type: number
          format: double
          readOnly: true
          nullable: true
          description: Null without the scope `identity:read`.
        sensor_height_m:
          type: number
          format: double
          readOnly: true
          nullable: true
          description: Null without the scope `identity:read`.
        diagnosis:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope `identity:read`.
        walking_aid:
          type: string
          readOnly: true
          description: Taken for new walks that name none. Null without the scope
            `identity:read`.
          nullable: true
        medication:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope `identity:read`.
        email:
          type: string
          readOnly: true
          nullable: true
          description: For reminders, which hold no health data. Null without the
            scope `identity:read`.
        time_zone:
          type: string
        archived_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
        simulated:
          type: boolean
          readOnly: true
          description: Not a real person.
      required:
      - archived_at
      - birth_date
      - diagnosis
      - email
      - family_name
      - given_name
      - height_m
      - id
      - leg_length_m
      - medication
      - record_number
      - sensor_height_m
      - sex
      - simulated
      - site
      - time_zone
      - walking_aid
    PatientFinding:
      type: object
      description: A finding, with the walk that it was found in.
      properties:
        id:
          type: string
          format: uuid
          readOnly: true
        patient:
          type: string
          format: uuid
        session:
          type: string
          format: uuid
        recorded_at:
          type: string
          format: date-time
        code:
          type: string
          readOnly: true
        severity:
          type: string
          readOnly: true
        message:
          type: string
          readOnly: true
        metric:
          type: string
          readOnly: true
        value:
          type: number
          format: double
          readOnly: true
        limit:
          type: number
          format: double
          readOnly: true
        source:
          type: string
          readOnly: true
        side:
          type: string
          readOnly: true
      required:
      - code
      - id
      - limit
      - message
      - metric
      - patient
      - recorded_at
      - session
      - severity
      - side
      - source
      - value
    PatientId:
      type: object
      properties:
        id:
          type: string
          format: uuid
          nullable: true
          description: Null unless exactly one patient is meant.
      required:
      - id
    Pendulum:
      type: object
      description: |-
        How lengths came from the lower back, and what this walk tells of the walker's own correction factor.

        `length_m` is the pendulum's, taken from `body_measure`. `unscaled_distance_m` is the sum of all `step_count` steps
        with a factor of 1. The `paired` numbers are over the strides that shoe sensors measured too: how many, the sum of
        their true by their unscaled lengths, and the sum of the unscaled lengths squared.
      properties:
        factor:
          type: number
          format: double
          readOnly: true
        calibrated:
          type: boolean
          readOnly: true
        length_m:
          type: number
          format: double
          readOnly: true
        body_measure:
          type: string
          readOnly: true
          description: 'One of: `sensor_height_m`, `leg_length_m`, `height_m`.'
        step_count:
          type: integer
          readOnly: true
        unscaled_distance_m:
          type: number
          format: double
          readOnly: true
        paired_strides:
          type: integer
          readOnly: true
        paired_products_m2:
          type: number
          format: double
          readOnly: true
        paired_squares_m2:
          type: number
          format: double
          readOnly: true
      required:
      - body_measure
      - calibrated
      - factor
      - length_m
      - paired_products_m2
      - paired_squares_m2
      - paired_strides
      - step_count
      - unscaled_distance_m
    Period:
      type: object
      properties:
        mean:
          type: number
          format: double
          description: Of the days' means.
        days:
          type: integer
          description: Those with a walk.
        first_day:
          type: string
          format: date
        last_day:
          type: string
          format: date
      required:
      - days
      - first_day
      - last_day
      - mean
    PlacementEnum:
      enum:
      - left_foot
      - right_foot
      - left_shank
      - right_shank
      - left_thigh
      - right_thigh
      - lower_back
      type: string
      description: |-
        * `left_foot` - left_foot
        * `right_foot` - right_foot
        * `left_shank` - left_shank
        * `right_shank` - right_shank
        * `left_thigh` - left_thigh
        * `right_thigh` - right_thigh
        * `lower_back` - lower_back
    Plan:
      type: object
      properties:
        protocol:
          $ref: '#/components/schemas/ProtocolEnum'
        duration_s:
          type: integer
          nullable: true
          description: 'Null: until the patient stops.'
        weekdays:
          type: array
          items:
            type: integer
          description: 0 is Monday.
        times:
          type: array
          items:
            type: string
          description: Such as `09:00`, in `time_zone`.
        medication_state:
          type: string
          description: '`on`, `off` or `any`.'
        instructions:
          type: string
        cue:
          allOf:
          - $ref: '#/components/schemas/PlanCue'
          nullable: true
      required:
      - cue
      - duration_s
      - instructions
      - medication_state
      - protocol
      - times
      - weekdays
    PlanCue:
      type: object
      properties:
        steps_min:
          type: integer
          nullable: true
          description: Null while the patient's cadence is unknown.
        start_after_s:
          type: integer
          description: The walk begins with this long without the metronome.
        prompts:
          type: boolean
      required:
      - prompts
      - start_after_s
      - steps_min
    PlanVersion:
      type: object
      description: Every field is always present, and the schema says so.
      properties:
        id:
          type: string
          format: uuid
          readOnly: true
        starts_at:
          type: string
          format: date-time
          readOnly: true
        ends_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
        paused:
          type: boolean
          readOnly: true
        protocol:
          allOf:
          - $ref: '#/components/schemas/ProtocolEnum'
          readOnly: true
        minutes:
          type: integer
          readOnly: true
          nullable: true
        weekdays:
          type: array
          items:
            type: integer
            maximum: 32767
            minimum: 0
          readOnly: true
          description: 0 is Monday.
        times:
          type: array
          items:
            type: string
            format: time
          readOnly: true
          description: On the patient's clock.
        medication_state:
          type: string
          description: 'One of: `any`, `on`, `off`.'
        cued:
          type: boolean
          readOnly: true
        cue_pct:
          type: integer
          readOnly: true
        instructions:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        author:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        created_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - author
      - created_at
      - cue_pct
      - cued
      - ends_at
      - id
      - instructions
      - medication_state
      - minutes
      - paused
      - protocol
      - starts_at
      - times
      - weekdays
    PlannedWalk:
      type: object
      properties:
        at:
          type: string
          format: date-time
        opens_at:
          type: string
          format: date-time
          description: A walk begun from then until `closes_at` is this one.
        closes_at:
          type: string
          format: date-time
        done:
          type: boolean
      required:
      - at
      - closes_at
      - done
      - opens_at
    Point:
      type: object
      properties:
        session:
          type: string
          format: uuid
        recorded_at:
          type: string
          format: date-time
        recorded_at_estimated:
          type: boolean
        medication_state:
          $ref: '#/components/schemas/MedicationStateEnum'
        walking_aid:
          type: string
          nullable: true
          description: Null without the scope `identity:read`.
        value:
          type: number
          format: double
        ci_low:
          type: number
          format: double
          nullable: true
        ci_high:
          type: number
          format: double
          nullable: true
        count:
          type: integer
          nullable: true
        calibrated:
          type: boolean
          nullable: true
          description: Null unless the value rests on lengths from the lower back.
      required:
      - calibrated
      - ci_high
      - ci_low
      - count
      - medication_state
      - recorded_at
      - recorded_at_estimated
      - session
      - value
      - walking_aid
    Problem:
      type: object
      description: An RFC 9457 problem detail.
      properties:
        type:
          type: string
        title:
          type: string
        status:
          type: integer
        code:
          type: string
          description: Stable, for programs.
        detail:
          type: string
          description: The cause and the remedy, for people.
        request_id:
          type: string
          description: As in `X-Request-ID`. It finds the request in the server's
            logs.
        errors:
          type: object
          additionalProperties:
            type: array
            items:
              type: string
          description: Messages by field.
      required:
      - code
      - detail
      - request_id
      - status
      - title
      - type
    Profile:
      type: object
      description: A foot's mean path through a stride, seen from the side, with the
        SD of its height at each point.
      properties:
        foot:
          type: string
          readOnly: true
          description: 'One of: `left`, `right`.'
        stride_count:
          type: integer
          readOnly: true
        forward_m:
          type: array
          items:
            type: number
            format: double
          readOnly: true
        height_m:
          type: array
          items:
            type: number
            format: double
          readOnly: true
          nullable: true
          description: Null without the scope `identity:read`.
        height_sd_m:
          type: array
          items:
            type: number
            format: double
          readOnly: true
      required:
      - foot
      - forward_m
      - height_m
      - height_sd_m
      - stride_count
    Progress:
      type: object
      properties:
        walks_this_week:
          type: integer
          description: Since Monday. With a plan, the planned ones only.
        planned_this_week:
          type: integer
          nullable: true
        trend:
          allOf:
          - $ref: '#/components/schemas/TrendEnum'
          description: |-
            The chart's metric against its baseline.

            * `steady` - steady
            * `quicker` - quicker
            * `slower` - slower
            * `too_early` - too_early
        chart:
          allOf:
          - $ref: '#/components/schemas/ProgressChart'
          nullable: true
      required:
      - chart
      - planned_this_week
      - trend
      - walks_this_week
    ProgressChart:
      type: object
      properties:
        metric:
          type: string
          description: '`speed_m_s`, or `cadence_steps_min` where lengths are not
            calibrated.'
        points:
          type: array
          items:
            $ref: '#/components/schemas/ProgressPoint'
      required:
      - metric
      - points
    ProgressPoint:
      type: object
      properties:
        date:
          type: string
          format: date
        value:
          type: number
          format: double
          description: The mean of that day's walks.
      required:
      - date
      - value
    PromptEnum:
      enum:
      - longer_steps
      - quicker
      - slower
      type: string
      description: |-
        * `longer_steps` - longer_steps
        * `quicker` - quicker
        * `slower` - slower
    ProtocolEnum:
      enum:
      - free
      - 10m
      - 2min
      - 6min
      - tug
      - daily_life
      type: string
      description: |-
        * `free` - Free walk
        * `10m` - 10 m walk
        * `2min` - 2-minute walk
        * `6min` - 6-minute walk
        * `tug` - Timed Up and Go
        * `daily_life` - Daily life
    PushRequest:
      type: object
      properties:
        messageId:
          type: integer
          maximum: 999999
          minimum: 0
        sessionId:
          type: string
          minLength: 1
          maxLength: 200
        payload:
          type: array
          items: {}
          description: Entries with `name`, `time` and `values`.
      required:
      - messageId
      - payload
      - sessionId
    Pushed:
      type: object
      properties:
        id:
          type: string
          format: uuid
          nullable: true
          description: The stream. Null for a message without acceleration.
      required:
      - id
    RawFile:
      type: object
      description: Every field is always present, and the schema says so.
      properties:
        name:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope `identity:read`.
        placement:
          type: string
          readOnly: true
          nullable: true
          description: The field that it was sent in, unless that was `file`.
        size_bytes:
          type: integer
          readOnly: true
        sha256:
          type: string
          readOnly: true
      required:
      - name
      - placement
      - sha256
      - size_bytes
    ReadRequest:
      type: object
      properties:
        ids:
          type: array
          items:
            type: string
            format: uuid
          maxItems: 1000
      required:
      - ids
    Receipt:
      type: object
      properties:
        id:
          type: string
          format: uuid
        status:
          $ref: '#/components/schemas/StatusEnum'
      required:
      - id
      - status
    ReportedIncident:
      type: object
      description: A fall or a freeze, in the patient's own account.
      properties:
        id:
          type: string
          format: uuid
          readOnly: true
        kind:
          type: string
          description: 'One of: `fall`, `freeze`.'
        at:
          type: string
          format: date-time
          readOnly: true
        at_estimated:
          type: boolean
          readOnly: true
          description: The phone gave no plausible time, so `at` is arrival.
        injured:
          type: boolean
          readOnly: true
          nullable: true
        note:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        received_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - at
      - at_estimated
      - id
      - injured
      - kind
      - note
      - received_at
    Research:
      type: object
      properties:
        consent_version:
          type: integer
          description: Of the words that the patient has read.
        consent:
          type: array
          items:
            type: string
          description: What the patient is to agree to.
        agreed:
          type: boolean
          description: To this version. False until the patient chooses otherwise.
      required:
      - agreed
      - consent
      - consent_version
    ResearchAgreementRequest:
      type: object
      properties:
        consent_version:
          type: integer
          description: Of the words that the patient has read.
      required:
      - consent_version
    Sensor:
      type: object
      description: How well one sensor recorded. One whose samples were refused has
        only its warnings.
      properties:
        placement:
          type: string
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
        rate_hz:
          type: number
          format: double
          nullable: true
        samples:
          type: integer
          nullable: true
        gaps:
          type: integer
          nullable: true
          description: Those too long to bridge.
        lost_s:
          type: number
          format: double
          nullable: true
          description: Their sum.
        steps:
          type: integer
          nullable: true
        spoilt_steps:
          type: integer
          nullable: true
          description: Those that drifted too far to be measured.
        has_gyroscope:
          type: boolean
          nullable: true
      required:
      - gaps
      - has_gyroscope
      - lost_s
      - placement
      - rate_hz
      - samples
      - spoilt_steps
      - steps
      - warnings
    Session:
      type: object
      description: One recording. Until `status` is `done`, `summary` is null and
        the lists of results are empty.
      properties:
        id:
          type: string
          format: uuid
          readOnly: true
        patient:
          type: string
          format: uuid
        status:
          allOf:
          - $ref: '#/components/schemas/StatusEnum'
          readOnly: true
        error:
          type: string
          readOnly: true
          nullable: true
          description: Why it failed, and what to do. Null without the scope `identity:read`.
        error_code:
          type: string
          readOnly: true
          nullable: true
          description: The same, for programs.
        recorded_at:
          type: string
          format: date-time
          readOnly: true
        recorded_at_estimated:
          type: boolean
          description: True if `recorded_at` is a guess, such as upload time.
        received_at:
          type: string
          format: date-time
          readOnly: true
        protocol:
          allOf:
          - $ref: '#/components/schemas/ProtocolEnum'
          readOnly: true
        medication_state:
          allOf:
          - $ref: '#/components/schemas/MedicationStateEnum'
          readOnly: true
        last_dose_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
        walking_aid:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope `identity:read`.
        note:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope `identity:read`.
        cues:
          type: array
          items:
            $ref: '#/components/schemas/Cue'
          description: When a metronome sounded. `summary` is of the uncued strides
            alone.
        files:
          type: array
          items:
            $ref: '#/components/schemas/RawFile'
        analysis:
          allOf:
          - $ref: '#/components/schemas/Analysis'
          nullable: true
        summary:
          type: object
          additionalProperties:
            type: number
            format: double
            nullable: true
          readOnly: true
          nullable: true
          description: Each metric's value for both sides together, by its key in
            the catalogue.
        findings:
          type: array
          items:
            $ref: '#/components/schemas/Finding'
          nullable: true
          readOnly: true
          description: 'Null for a patient''s phone: they are for clinicians.'
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
          readOnly: true
        needs:
          type: string
          readOnly: true
          nullable: true
          description: The upload field that would mend the failure, or `placement`.
        choices:
          type: array
          items:
            type: string
          description: The possible answers, if they are few. Null without the scope
            `identity:read`.
          nullable: true
        reading_options:
          type: object
          additionalProperties: {}
          description: What was said about how to read its files, by upload field.
            Null without the scope `identity:read`.
          nullable: true
        files_removed_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: By retention. Its `files` rows stay.
      required:
      - analysis
      - choices
      - cues
      - error
      - error_code
      - files
      - files_removed_at
      - findings
      - id
      - last_dose_at
      - medication_state
      - needs
      - note
      - patient
      - protocol
      - reading_options
      - received_at
      - recorded_at
      - recorded_at_estimated
      - status
      - summary
      - walking_aid
      - warnings
    SessionDetail:
      type: object
      description: A session, with each metric by side and with its uncertainty, its
        mean curves and its suspected freezes.
      properties:
        id:
          type: string
          format: uuid
          readOnly: true
        patient:
          type: string
          format: uuid
        status:
          allOf:
          - $ref: '#/components/schemas/StatusEnum'
          readOnly: true
        error:
          type: string
          readOnly: true
          nullable: true
          description: Why it failed, and what to do. Null without the scope `identity:read`.
        error_code:
          type: string
          readOnly: true
          nullable: true
          description: The same, for programs.
        recorded_at:
          type: string
          format: date-time
          readOnly: true
        recorded_at_estimated:
          type: boolean
          description: True if `recorded_at` is a guess, such as upload time.
        received_at:
          type: string
          format: date-time
          readOnly: true
        protocol:
          allOf:
          - $ref: '#/components/schemas/ProtocolEnum'
          readOnly: true
        medication_state:
          allOf:
          - $ref: '#/components/schemas/MedicationStateEnum'
          readOnly: true
        last_dose_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
        walking_aid:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope `identity:read`.
        note:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope `identity:read`.
        cues:
          type: array
          items:
            $ref: '#/components/schemas/Cue'
          description: When a metronome sounded. `summary` is of the uncued strides
            alone.
        files:
          type: array
          items:
            $ref: '#/components/schemas/RawFile'
        analysis:
          allOf:
          - $ref: '#/components/schemas/Analysis'
          nullable: true
        summary:
          type: object
          additionalProperties:
            type: number
            format: double
            nullable: true
          readOnly: true
          nullable: true
          description: Each metric's value for both sides together, by its key in
            the catalogue.
        findings:
          type: array
          items:
            $ref: '#/components/schemas/Finding'
          nullable: true
          readOnly: true
          description: 'Null for a patient''s phone: they are for clinicians.'
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
          readOnly: true
        needs:
          type: string
          readOnly: true
          nullable: true
          description: The upload field that would mend the failure, or `placement`.
        choices:
          type: array
          items:
            type: string
          description: The possible answers, if they are few. Null without the scope
            `identity:read`.
          nullable: true
        reading_options:
          type: object
          additionalProperties: {}
          description: What was said about how to read its files, by upload field.
            Null without the scope `identity:read`.
          nullable: true
        files_removed_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: By retention. Its `files` rows stay.
        metrics:
          type: array
          items:
            $ref: '#/components/schemas/Measure'
          readOnly: true
        profiles:
          type: array
          items:
            $ref: '#/components/schemas/Profile'
          readOnly: true
        angle_curves:
          type: array
          items:
            $ref: '#/components/schemas/AngleCurve'
          readOnly: true
        freezing:
          type: array
          items:
            $ref: '#/components/schemas/Freeze'
          nullable: true
          readOnly: true
          description: Null where the sensors do not allow a search for freezes.
        pendulum:
          allOf:
          - $ref: '#/components/schemas/Pendulum'
          nullable: true
          readOnly: true
          description: Null without the lower back, or without a body measure.
        cueing:
          allOf:
          - $ref: '#/components/schemas/Cueing'
          readOnly: true
          nullable: true
        placements:
          type: array
          items:
            type: string
          readOnly: true
          description: The sensors that were used.
        feet_clock:
          type: string
          readOnly: true
          nullable: true
          description: 'How the feet''s times relate: `shared`, `recovered` from the
            gait, or `separate`. Null for one foot.'
        clock_offset_s:
          type: number
          format: double
          readOnly: true
          nullable: true
          description: Where the clock was recovered, what to add to the right foot's
            times to get the left's.
      required:
      - analysis
      - angle_curves
      - choices
      - clock_offset_s
      - cueing
      - cues
      - error
      - error_code
      - feet_clock
      - files
      - files_removed_at
      - findings
      - freezing
      - id
      - last_dose_at
      - medication_state
      - metrics
      - needs
      - note
      - patient
      - pendulum
      - placements
      - profiles
      - protocol
      - reading_options
      - received_at
      - recorded_at
      - recorded_at_estimated
      - status
      - summary
      - walking_aid
      - warnings
    SexEnum:
      enum:
      - female
      - male
      - other
      type: string
      description: |-
        * `female` - Female
        * `male` - Male
        * `other` - Other
    SignOff:
      type: object
      description: Every field is always present, and the schema says so.
      properties:
        id:
          type: string
          format: uuid
          readOnly: true
        version:
          type: integer
          description: Of the analysis that was reviewed.
        author:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        created_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - author
      - created_at
      - id
      - version
    StateEnum:
      enum:
      - arrived
      - measured
      - unusable
      type: string
      description: |-
        * `arrived` - arrived
        * `measured` - measured
        * `unusable` - unusable
    StatusEnum:
      enum:
      - queued
      - processing
      - done
      - failed
      type: string
      description: |-
        * `queued` - Queued
        * `processing` - Processing
        * `done` - Done
        * `failed` - Failed
    Step:
      type: object
      description: 'An initial contact: where the foot landed, and how far that foot
        has come along its path.'
      properties:
        time_s:
          type: number
          format: double
          readOnly: true
        foot:
          type: string
          readOnly: true
          nullable: true
          description: 'One of: `left`, `right`.'
        length_m:
          type: number
          format: double
          readOnly: true
          nullable: true
        x_m:
          type: number
          format: double
          readOnly: true
          nullable: true
        y_m:
          type: number
          format: double
          readOnly: true
          nullable: true
        distance_m:
          type: number
          format: double
          readOnly: true
          nullable: true
      required:
      - distance_m
      - foot
      - length_m
      - time_s
      - x_m
      - y_m
    Stretch:
      type: object
      properties:
        start_s:
          type: number
          format: double
        end_s:
          type: number
          format: double
        foot:
          type: string
          nullable: true
          description: Null for both.
      required:
      - end_s
      - foot
      - start_s
    Stride:
      type: object
      description: From an initial contact of a foot to its next. `excluded` says
        why it is left out of the summary.
      properties:
        foot:
          type: string
          readOnly: true
          nullable: true
        start_s:
          type: number
          format: double
          readOnly: true
        end_s:
          type: number
          format: double
          readOnly: true
        foot_off_s:
          type: number
          format: double
          readOnly: true
          nullable: true
        length_m:
          type: number
          format: double
          readOnly: true
          nullable: true
        speed_m_s:
          type: number
          format: double
          readOnly: true
          nullable: true
        cycle_time_s:
          type: number
          format: double
          readOnly: true
        stance_time_s:
          type: number
          format: double
          readOnly: true
          nullable: true
        swing_time_s:
          type: number
          format: double
          readOnly: true
          nullable: true
        stance_ratio:
          type: number
          format: double
          readOnly: true
          nullable: true
        max_clearance_m:
          type: number
          format: double
          readOnly: true
          nullable: true
        min_clearance_m:
          type: number
          format: double
          readOnly: true
          nullable: true
        contact_angle_deg:
          type: number
          format: double
          readOnly: true
          nullable: true
        foot_off_angle_deg:
          type: number
          format: double
          readOnly: true
          nullable: true
        turn_deg:
          type: number
          format: double
          readOnly: true
          nullable: true
        rise_m:
          type: number
          format: double
          readOnly: true
          nullable: true
        x_m:
          type: number
          format: double
          readOnly: true
          nullable: true
        y_m:
          type: number
          format: double
          readOnly: true
          nullable: true
        step_time_s:
          type: number
          format: double
          readOnly: true
          nullable: true
        double_support_s:
          type: number
          format: double
          readOnly: true
          nullable: true
        phase_deg:
          type: number
          format: double
          readOnly: true
          nullable: true
        kind:
          type: string
          readOnly: true
        excluded:
          type: string
          readOnly: true
          nullable: true
      required:
      - contact_angle_deg
      - cycle_time_s
      - double_support_s
      - end_s
      - excluded
      - foot
      - foot_off_angle_deg
      - foot_off_s
      - kind
      - length_m
      - max_clearance_m
      - min_clearance_m
      - phase_deg
      - rise_m
      - speed_m_s
      - stance_ratio
      - stance_time_s
      - start_s
      - step_time_s
      - swing_time_s
      - turn_deg
      - x_m
      - y_m
    ThreadMessage:
      type: object
      description: Every field is always present, and the schema says so.
      properties:
        id:
          type: string
          format: uuid
          readOnly: true
        from_patient:
          type: boolean
        author:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        text:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope `identity:read`.
        sent_at:
          type: string
          format: date-time
          readOnly: true
          description: When it reached the server.
        read_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: By the other side.
      required:
      - author
      - from_patient
      - id
      - read_at
      - sent_at
      - text
    TimeUnitEnum:
      enum:
      - s
      - ms
      - us
      - ns
      type: string
      description: |-
        * `s` - s
        * `ms` - ms
        * `us` - us
        * `ns` - ns
    Token:
      type: object
      properties:
        token:
          type: string
          description: It is shown only now.
      required:
      - token
    Trend:
      type: object
      description: One metric and side, for one set-up and one protocol, oldest walk
        first.
      properties:
        metric:
          type: string
        unit:
          type: string
        side:
          type: string
        setup:
          type: string
        protocol:
          $ref: '#/components/schemas/ProtocolEnum'
        points:
          type: array
          items:
            $ref: '#/components/schemas/Point'
      required:
      - metric
      - points
      - protocol
      - setup
      - side
      - unit
    TrendEnum:
      enum:
      - steady
      - quicker
      - slower
      - too_early
      type: string
      description: |-
        * `steady` - steady
        * `quicker` - quicker
        * `slower` - slower
        * `too_early` - too_early
    Turn:
      type: object
      description: A change of direction, positive to the left seen from above. `steps`
        needs both feet on one clock.
      properties:
        start_s:
          type: number
          format: double
          readOnly: true
        end_s:
          type: number
          format: double
          readOnly: true
        angle_deg:
          type: number
          format: double
          readOnly: true
        steps:
          type: integer
          readOnly: true
          nullable: true
        rate_deg_s:
          type: number
          format: double
          readOnly: true
        duration_s:
          type: number
          format: double
          readOnly: true
        distance_m:
          type: number
          format: double
          readOnly: true
          nullable: true
        excluded:
          type: string
          readOnly: true
          nullable: true
        sharp:
          type: boolean
          readOnly: true
          nullable: true
      required:
      - angle_deg
      - distance_m
      - duration_s
      - end_s
      - excluded
      - rate_deg_s
      - sharp
      - start_s
      - steps
    Unfinished:
      type: object
      description: An RFC 9457 problem detail.
      properties:
        type:
          type: string
        title:
          type: string
        status:
          type: integer
        code:
          type: string
          description: Stable, for programs.
        detail:
          type: string
          description: The cause and the remedy, for people.
        request_id:
          type: string
          description: As in `X-Request-ID`. It finds the request in the server's
            logs.
        errors:
          type: object
          additionalProperties:
            type: array
            items:
              type: string
          description: Messages by field.
        missing:
          type: object
          additionalProperties:
            type: array
            items:
              type: integer
          description: 'With the code `chunks_missing`: by placement, the first thousand
            `seq` that never came.'
      required:
      - code
      - detail
      - request_id
      - status
      - title
      - type
    UploadRequest:
      type: object
      description: Send each sensor's file in the field named for where it was worn,
        or in `file` if its name says so.
      properties:
        patient:
          type: string
          format: uuid
          description: Needed unless the token is a patient's own device's.
        recorded_at:
          type: string
          format: date-time
          description: 'ISO 8601 with an offset. Without it: the file''s own clock,
            else the upload time.'
        recorded_at_estimated:
          type: boolean
          description: True if `recorded_at` is a guess. It is marked so, and yields
            to the file's clock.
        protocol:
          allOf:
          - $ref: '#/components/schemas/ProtocolEnum'
          description: |-
            Without it, `free`.

            * `free` - Free walk
            * `10m` - 10 m walk
            * `2min` - 2-minute walk
            * `6min` - 6-minute walk
            * `tug` - Timed Up and Go
            * `daily_life` - Daily life
        medication_state:
          allOf:
          - $ref: '#/components/schemas/MedicationStateEnum'
          description: |-
            Without it, `unknown`.

            * `on` - On
            * `off` - Off
            * `unknown` - Unknown
        last_dose_at:
          type: string
          format: date-time
          description: When the patient last took their medication.
        walking_aid:
          type: string
          minLength: 1
          description: Such as `cane`.
          maxLength: 100
        note:
          type: string
          minLength: 1
          maxLength: 10000
        rate_hz:
          type: number
          format: double
          description: Samples a second, for a file without a clock.
        time_unit:
          allOf:
          - $ref: '#/components/schemas/TimeUnitEnum'
          description: |-
            Of the time column.

            * `s` - s
            * `ms` - ms
            * `us` - us
            * `ns` - ns
        acc_unit:
          allOf:
          - $ref: '#/components/schemas/AccUnitEnum'
          description: |-
            Of the acceleration.

            * `m/s^2` - m/s^2
            * `g` - g
            * `mg` - mg
        gyr_unit:
          allOf:
          - $ref: '#/components/schemas/GyrUnitEnum'
          description: |-
            Of the angular rates.

            * `deg/s` - deg/s
            * `rad/s` - rad/s
        acc_sign:
          allOf:
          - $ref: '#/components/schemas/AccSignEnum'
          description: |-
            Whether an axis that points up reads +g, or -g as on iOS.

            * `usual` - usual
            * `ios` - ios
        sensor:
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 2000
          description: One of a file's sensors, as `NAME` or `PLACEMENT=NAME`. For
            several, repeat it or use commas.
          maxItems: 7
        trial:
          type: string
          minLength: 1
          description: One of a file's trials.
          maxLength: 500
        calibration:
          type: string
          minLength: 1
          description: 'For raw counts: JSON like `{"left_foot": {"acc_up": [x, y,
            z], "acc_down": [x, y, z], "gyr_counts_per_deg_s": 16.4}}`.'
        file:
          type: array
          items:
            type: string
            format: binary
          description: A zip, or files named like `left_foot.csv`.
        left_foot:
          type: string
          format: binary
        right_foot:
          type: string
          format: binary
        left_shank:
          type: string
          format: binary
        right_shank:
          type: string
          format: binary
        left_thigh:
          type: string
          format: binary
        right_thigh:
          type: string
          format: binary
        lower_back:
          type: string
          format: binary
    Verdict:
      type: object
      description: A finding confirmed or dismissed. The newest on a finding counts.
      properties:
        id:
          type: string
          format: uuid
          readOnly: true
        finding:
          type: string
          format: uuid
        code:
          type: string
        side:
          type: string
        version:
          type: integer
          description: Of the analysis.
        confirmed:
          type: boolean
          readOnly: true
        comment:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        author:
          type: string
          readOnly: true
          nullable: true
          description: Null without the scope identity:read.
        created_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - author
      - code
      - comment
      - confirmed
      - created_at
      - finding
      - id
      - side
      - version
    Version:
      type: object
      description: One of a session's analyses.
      properties:
        id:
          type: string
          format: uuid
          readOnly: true
        version:
          type: integer
          readOnly: true
          description: 1 for a session's first analysis.
        algorithm_version:
          type: string
          readOnly: true
        created_at:
          type: string
          format: date-time
          readOnly: true
        setup:
          type: string
          readOnly: true
        duration_s:
          type: number
          format: double
          readOnly: true
        current:
          type: boolean
          description: Only the current one counts in trends, findings and alerts.
        summary:
          type: object
          additionalProperties:
            type: number
            format: double
            nullable: true
      required:
      - algorithm_version
      - created_at
      - current
      - duration_s
      - id
      - setup
      - summary
      - version
    Warning:
      type: object
      properties:
        code:
          type: string
        message:
          type: string
          nullable: true
          description: Null without the scope `identity:read`.
      required:
      - code
      - message
  securitySchemes:
    oauth2:
      type: oauth2
      flows:
        clientCredentials:
          tokenUrl: /oauth/token/
          scopes:
            results:read: Read walks, results, trends and findings, by patient id
            identity:read: Read names, record numbers, other details and free text,
              and search by record number
            raw:read: Download the files as they were uploaded, with whatever is written
              in them
            upload: Upload and stream walks, and read those back
            patients:write: Enrol, change and archive patients
    push_key:
      type: apiKey
      in: query
      name: key
      description: A bearer token works too.
    token:
      type: http
      scheme: bearer
      description: A dock's, a phone's or an app's token.
