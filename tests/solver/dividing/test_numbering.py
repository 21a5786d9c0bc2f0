import numpy as np
from barrier_routes.solver.dividing.regions.numbering import numbers, signature_of
from synthetic import scatter

SHOPS = scatter(3000, 3000)


def bands(*fences):
    """Regions from south to north."""
    band = np.searchsorted(fences, SHOPS[:, 1])
    return [SHOPS[band == index] for index in range(len(fences) + 1)]


def signatures(regions, given):
    return [signature_of(number, region, len(SHOPS)) for number, region in zip(given, regions)]


def test_a_first_division_is_numbered_from_north_to_south():
    assert numbers(bands(1000, 2000), []) == [3, 2, 1]


def test_the_larger_part_of_a_cut_region_keeps_its_number_and_undoing_gives_it_back():
    whole, cut = bands(1000, 2000), bands(800, 1000, 1800, 2000)
    assert numbers(cut, signatures(whole, [3, 2, 1])) == [3, 5, 2, 4, 1]
    assert numbers(whole, signatures(cut, [3, 5, 2, 4, 1])) == [3, 2, 1]


def test_joined_regions_take_the_larger_ones_number():
    assert numbers(bands(2000), signatures(bands(1700, 2000), [7, 2, 5])) == [7, 5]


def test_another_city_inherits_nothing():
    assert numbers([band + 9000 for band in bands(1500)], signatures(bands(1000, 2000), [5, 6, 7])) == [2, 1]
