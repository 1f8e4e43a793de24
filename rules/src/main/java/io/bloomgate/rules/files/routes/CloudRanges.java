package io.bloomgate.rules.files.routes;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.format.JsonText;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.text.Words;
import java.io.IOException;
import java.io.Reader;
import java.util.Set;

/** The address ranges that clouds publish as JSON, in the file's order and with no next hops. */
final class CloudRanges extends RouteReader {
  /** The keys whose values are prefixes, by provider. */
  private static final Set<String> PREFIX_KEYS =
      Set.of(
          "ip_prefix",
          "ipv6_prefix", // Amazon
          "ipv4Prefix",
          "ipv6Prefix", // Google
          "addressPrefixes", // Azure
          "ips", // Microsoft 365
          "cidr", // Oracle
          "ipv4_cidrs",
          "ipv6_cidrs", // Cloudflare
          "addresses",
          "ipv6_addresses"); // Fastly

  /** GitHub names a list for each service, and this key marks its file. */
  private static final String GITHUB = "verifiable_password_authentication";

  private final long linesBefore;
  private Reader text;
  private JsonParser json;
  private final boolean anyListHoldsPrefixes;
  private boolean ended;

  CloudRanges(Content content) {
    super(content);
    linesBefore = JsonText.linesBefore(content.source());
    anyListHoldsPrefixes = content.source().textHead().contains(GITHUB);
  }

  @Override
  boolean advance() {
    try {
      json = json == null ? open() : json;
      while (!ended) {
        JsonToken token = json.nextToken();
        ended = json.getParsingContext().inRoot();
        if (token == JsonToken.VALUE_STRING && readValue(json.getText())) {
          return true;
        }
      }
      JsonText.requireEnd(json, text, content.source());
      return false;
    } catch (JsonProcessingException bad) {
      throw error("the JSON is damaged or cut off");
    } catch (IOException undecodable) {
      throw content.source().error("is not text: " + undecodable.getMessage());
    }
  }

  private JsonParser open() throws IOException {
    text = JsonText.open(content.source());
    return JsonFactory.builder()
        .enable(
            JsonReadFeature.ALLOW_JAVA_COMMENTS,
            JsonReadFeature.ALLOW_YAML_COMMENTS,
            JsonReadFeature.ALLOW_TRAILING_COMMA)
        .streamReadConstraints(
            StreamReadConstraints.builder().maxStringLength(Lines.MAX_LENGTH).build())
        .build()
        .createParser(text);
  }

  private boolean readValue(String value) throws IOException {
    boolean listed = json.getParsingContext().inArray();
    String key =
        String.valueOf(
            listed ? json.getParsingContext().getParent().getCurrentName() : json.currentName());
    boolean likePrefix = value.length() < 50 && value.matches("[\\p{XDigit}.:]+/\\d+");
    if (!PREFIX_KEYS.contains(key) && !(likePrefix && listed && anyListHoldsPrefixes)) {
      if (likePrefix) {
        throw error(
            "the key " + Words.quote(key) + " holds a prefix, and is not known to list ranges");
      }
      return false;
    }
    try {
      prefix.require(value.strip());
    } catch (InputException fault) {
      throw error(fault.getMessage());
    }
    return true;
  }

  @Override
  public long line() {
    return linesBefore + json.currentLocation().getLineNr();
  }
}
