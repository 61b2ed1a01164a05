from engine.case.printable import printable


def test_each_character_that_does_not_print_becomes_a_space():
    assert printable("Tromsø  €\n\x1b[0m\u202e\ud800.") == "Tromsø  €  [0m  ."
