from muster.ui.data_page import data_page
from muster.ui.navigation import needed_day

data_page(needed_day())
