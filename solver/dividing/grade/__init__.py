"""From raw linework to single named barriers, each stretch with its detour w."""
