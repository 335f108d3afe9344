"""What other programs read: REST, OAuth2, the change feed, FHIR, webhooks and exports."""
