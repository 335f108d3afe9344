"""What is announced of alerts to the apps above, inside the transaction that makes the change."""

from django.dispatch import Signal

# Sent with `alert`, once each time that it opens or a further fall joins it.
alert_raised = Signal()
