from muster.ui.settings_page import settings_page

settings_page()
