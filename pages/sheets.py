from muster.ui.downloads import sheets_page
from muster.ui.navigation import needed_day
from muster.ui.plans import needed_plan

sheets_page(needed_plan(needed_day()))
