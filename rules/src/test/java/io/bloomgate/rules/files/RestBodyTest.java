package io.bloomgate.rules.files;

import static io.bloomgate.rules.files.Reading.utf8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.json.JsonEntry;
import io.bloomgate.rules.files.json.PolicyJsonReader;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RestBodyTest {
  private static List<Long> priorities(String body) {
    return PolicyJsonReader.rulesInBody(utf8(body.replace('\'', '"')), 2).stream()
        .map(JsonEntry::priority)
        .map(priority -> priority.orElse(-1))
        .toList();
  }

  @Test
  void findsRulesWhereverTheyStand() {
    String first = "{'value':{'bloomgate:rule':[{'name':'a','priority':7}]}}";
    assertThat(priorities("{'edit':[" + first + ",{'rule':[{'name':'b'}]}]}"))
        .containsExactly(7L, -1L);
    assertThat(priorities("{'switch':[{'id':'1','filter':'gate'}]}")).isEmpty();
    assertThat(priorities(" ")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'rule':[{'name':'a'},{'name':'a'}]}              | rule 'a': another rule has this name
          {'rule':[{'prio':1,'name':'a'}]}                  | rule 'a': unknown key 'prio'
          {'rule':[{'match':['tcp'],'name':'a'}]}           | rule 'a': 'match' must be a string
          {'rule':[{'name':'a','priority':1,'priority':2}]} | 'priority' comes twice
          {'rule':[{'name':'a','priority':'010'}]}          | from 0 to 2147483647, not '010'
          {'rule':[{'name':'a','priority':2147483648}]}     | from 0 to 2147483647
          {'rule':[{'priority':1}]}                         | rule number 1: it needs its name
          {'rule':[7]}                                      | rule number 1: it is not a JSON object
          {'rule':[{'name':'a'},{'name':'b'},{'name':'c'}]} | at most 2 rules
          {'switch':[{'id':1},{'id':'1'}]}                  | another switch has this id
          {'rule':[{'name':'cut                             | not valid JSON at line 1
          {'rule':[],}                                      | not valid JSON at line 1
          {} {}                                             | more than one JSON value
          [[[[[[[[[[[[[[[[[[[[                              | nested more than 16 deep
          """)
  void aFaultIsNamed(String body, String cause) {
    assertThatThrownBy(() -> priorities(body))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }
}
