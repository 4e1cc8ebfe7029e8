from muster.ui.navigation import needed_day
from muster.ui.what_if import what_if_page

what_if_page(needed_day())
