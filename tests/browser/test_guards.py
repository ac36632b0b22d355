"""The checks that every page of these tests is under can fail."""

import pytest

from booktools.serve import serving


def test_a_request_to_another_host_is_refused_and_fails_its_test(open_page, tmp_path):
    with (
        serving(tmp_path) as address,
        pytest.raises(AssertionError, match="outside request: http://localhost"),
        open_page() as page,
    ):
        page.goto(address)
        fetch = "url => fetch(url, {mode: 'no-cors'}).then(() => true, () => false)"
        urls = [address, address.replace("127.0.0.1", "localhost")]
        answered = [page.evaluate(fetch, url) for url in urls]
    assert answered == [True, False]


def test_a_script_error_fails_its_test_and_not_the_next(open_page):
    with (
        pytest.raises(AssertionError, match="script error: planted"),
        open_page() as page,
        page.expect_event("pageerror"),
    ):
        page.set_content("<script>throw new Error('planted')</script>")
    with open_page() as page:
        assert page.locator("script").count() == 0
