"""Vector drawing in PDF's own terms, which serves both paper and the screen's map tiles."""
