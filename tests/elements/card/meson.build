element_tests += files('card_elements_test.cpp')
