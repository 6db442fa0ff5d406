"""The numerical ice tank: a ship in level ice or among floes, step by step."""
