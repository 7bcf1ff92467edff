"""Pictures drawn with Matplotlib. Import these modules only when one is asked for."""
