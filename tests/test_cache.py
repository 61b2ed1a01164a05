from engine.cache import Cache

MB = 800_000  # an entry of this size weighs one megabyte


def filled(cache, keys, **options):
    for key in keys:
        cache.get(key, str, MB, **options)
    return cache


def test_the_value_unused_longest_goes_first():
    cache = filled(Cache(3), "abcad")
    assert [key for key in "abcd" if key in cache] == ["a", "c", "d"]


def test_no_run_of_results_displaces_a_lasting_value():
    cache = filled(filled(Cache(4), ["trace"], lasting=True), range(10))
    assert [key for key in ("trace", *range(10)) if key in cache] == ["trace", 7, 8, 9]
    assert cache.get("trace", lambda: "again", lasting=True) == ""


def test_lasting_values_take_half_the_room_at_most():
    cache = filled(filled(Cache(4), range(4)), "abc", lasting=True)
    assert [key for key in (*range(4), *"abc") if key in cache] == [2, 3, "b", "c"]


def test_a_lasting_value_beyond_its_half_is_kept_like_any_other():
    cache = Cache(4)
    cache.get("large", str, 3 * MB, lasting=True)
    assert "large" in cache
    assert "large" not in filled(cache, range(2))
