"""Plans, for templates."""

from django import template

from frontend.plans import card

register = template.Library()
register.simple_tag(card.plan_card)
register.filter("plan_summary", card.summary)
