package dev.holdfast.ledger.json;

import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.exc.JacksonIOException;

/**
 * Reads a saved JSON object that has one array of any length, wherever that stands among the members. Between them, the
 * two methods refuse whatever {@link JsonObject#parseSaved} refuses. Both close the stream.
 *
 * @param array the name of the long array
 * @param limit about how many characters each of its elements may have, and all other members together
 */
public record LongJson(String array, int limit) {
    /** The object, with the long array left empty. */
    public JsonObject outline(InputStream saved) throws IOException {
        return read(saved, null);
    }

    /** Hands over the elements one at a time. If this throws, disregard those that it has handed over. */
    public void elements(InputStream saved, Consumer<JsonObject> each) throws IOException {
        read(saved, each);
    }

    private JsonObject read(InputStream saved, @Nullable Consumer<JsonObject> each) throws IOException {
        try (saved;
                Rationed text = new Rationed(TextFiles.reader(saved));
                JsonParser parser = JsonReader.open(text)) {
            JsonReader.requireObject(parser);
            JsonObject object = new JsonObject();
            for (String name = JsonReader.nextName(parser); name != null; name = JsonReader.nextName(parser)) {
                JsonToken token = parser.nextToken();
                Object value = List.of();
                if (token == JsonToken.START_ARRAY && name.equals(array)) {
                    readArray(parser, text, each);
                } else {
                    value = JsonReader.value(parser, token, name, 1);
                }
                if (object.members.put(name, value) != null) {
                    throw JsonReader.repeated(name);
                }
            }
            JsonReader.requireEnd(parser);
            return object;
        } catch (CharacterCodingException e) {
            throw notUnicode();
        } catch (JacksonIOException e) {
            if (e.getCause() instanceof CharacterCodingException) {
                throw notUnicode();
            }
            throw e.getCause();
        } catch (JacksonException e) {
            throw new JsonException(null, "not valid JSON, or cut short," + JsonReader.where(e.getLocation()));
        }
    }

    private void readArray(JsonParser parser, Rationed text, @Nullable Consumer<JsonObject> each) {
        int leftForTheRest = text.left;
        text.left = limit;
        for (JsonToken next = parser.nextToken(); next != JsonToken.END_ARRAY; next = parser.nextToken()) {
            if (each == null) {
                parser.skipChildren(); // Of any type, since the outline may turn out to be of a later format.
            } else if (next != JsonToken.START_OBJECT) {
                throw JsonException.at(array, "holds a value of the wrong type");
            } else {
                each.accept((JsonObject) JsonReader.value(parser, next, array, 2));
            }
            text.left = limit;
        }
        text.left = leftForTheRest;
    }

    private static JsonException notUnicode() {
        return new JsonException(null, "the text is not valid Unicode; if an editor saved it, save it as UTF-8");
    }

    /** Stops the parser before one value can fill memory. */
    private final class Rationed extends FilterReader {
        int left = limit;

        Rationed(Reader text) {
            super(text);
        }

        @Override
        public int read(char[] buffer, int offset, int length) throws IOException {
            if (left < 0) {
                throw new JsonException(null, "a part of it is larger than " + (limit >> 20) + " MiB");
            }
            int count = super.read(buffer, offset, length);
            left -= Math.max(0, count);
            return count;
        }
    }
}
