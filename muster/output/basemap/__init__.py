"""Maps to lie under the routes without the internet: a region's streets, or the world's outline."""
