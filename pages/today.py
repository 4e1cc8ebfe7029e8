from muster.ui.today_page import today_page

today_page()
