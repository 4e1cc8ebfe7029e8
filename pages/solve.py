import streamlit as st

from muster.ui.navigation import needed_day
from muster.ui.solve_page import solve_page

with st.container(horizontal_alignment="center"), st.container(width=1100):
    solve_page(needed_day())
