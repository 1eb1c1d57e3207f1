from django import template

from analyses.handover.handed_curve import hands_on

register = template.Library()

register.filter("hands_on", hands_on)
