"""Task allocation for robot teams with no central auctioneer."""
