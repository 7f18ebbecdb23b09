package dev.holdfast.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.holdfast.ledger.http.Urls;
import dev.holdfast.ledger.signin.Issuers;
import dev.holdfast.local.http.Listening;
import java.net.URI;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** These URLs are only parsed. */
class PlainHttpTest {
    @ParameterizedTest
    @CsvSource({
        "https://ledger.invalid, true",
        "http://LocalHost:1, true",
        "HTTP://127.8.9.10, true",
        "http://[::1], true",
        "http://[0:0:0:0:0:0:0:1], true",
        "http://[::ffff:127.0.0.1], true",
        "http://2130706433, true",
        "http://ledger.invalid, false",
        "http://localhost.invalid, false",
        "http://127.0.0.1.invalid, false",
        "http://127.0.0.256, false",
        "http://0.0.0.0, false",
        "http://192.0.2.1, false",
        "ftp://localhost, false"
    })
    void issuersAndPublicUrlsKeepTheClientsRule(String url, boolean isAllowed) {
        Throwable asIssuer = catchThrowable(() -> Issuers.parse(url, ""));
        Throwable asPublicUrl =
                catchThrowable(() -> Listening.onPort(0).publishedAt(url).check());

        assertThat(Urls.isConfidential(URI.create(url))).isEqualTo(isAllowed);
        assertThat(new Throwable[] {asIssuer, asPublicUrl})
                .allMatch(refusal -> isAllowed ? refusal == null : refusal instanceof IllegalArgumentException);
    }
}
