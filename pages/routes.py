from muster.ui.navigation import needed_day
from muster.ui.plans import needed_plan
from muster.ui.routes_page import routes_page

routes_page(needed_plan(needed_day()))
