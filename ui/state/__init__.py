"""What the dock holds between jobs: the state that a project stores, and the result layers."""
