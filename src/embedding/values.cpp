#include "embedding/values.hpp"

#include <cstring>

#include "yazoo/foreign/c_data.hpp"
#include "yazoo/objects/columns.hpp"
#include "yazoo/objects/number.hpp"

namespace menagerie::embedding {

using namespace yazoo;

static_assert(YAZOO_UBYTE == static_cast<int>(Kind::Ubyte) && YAZOO_DOUBLE == static_cast<int>(Kind::Double));

const Type* elementType(ObjectSpace& space, YazooType type, const void* data, std::size_t count) {
    if (static_cast<unsigned>(type) > YAZOO_DOUBLE)
        fail(ErrorCode::ErrorInArgument, "the host's array has no known type");
    if (data == nullptr && count > 0) fail(ErrorCode::ErrorInArgument, "the host's array is null");
    static_cast<void>(instanceCount(1, count));
    return space.types.basic(static_cast<Kind>(type));
}

Value importValue(ObjectSpace& space, const YazooValue& value) {
    switch (value.kind) {
        case YAZOO_NOTHING: return Value::ofVoid();
        case YAZOO_INTEGER: return Value::ofInteger(value.integer);
        case YAZOO_REAL: return Value::ofReal(value.real);
        case YAZOO_STRING:
            if (value.string == nullptr && value.count > 0)
                fail(ErrorCode::ErrorInArgument, "the host's string is null");
            return Value::ofText(makeText(space.heap, {value.string, value.count}));
        case YAZOO_ARRAY: {
            const Type* const type = elementType(space, value.type, value.data, value.count);
            Variable* const column = space.makeVariable(type, static_cast<std::uint32_t>(value.count), nullptr, true);
            if (value.count > 0) std::memcpy(column->data, value.data, value.count * type->elementBytes);
            return Value::ofElement(foreign::makeArrayOf(space, column));
        }
        default: fail(ErrorCode::ErrorInArgument, "the host's value is not a number, a string or an array");
    }
}

YazooValue exportValue(const Value& value, std::string& text) {
    YazooValue result{};
    if (isNumeric(value.kind)) {
        const Number number = loadNumber(value.kind, value.address);
        result.kind = number.isInteger ? YAZOO_INTEGER : YAZOO_REAL;
        result.integer = number.isInteger ? static_cast<std::int64_t>(number.integer) : truncated(number);
        result.real = number.toReal();
    } else if (value.kind == Kind::String) {
        text = viewOf(value.read<Text*>());
        result.kind = YAZOO_STRING;
        result.string = text.c_str();
        result.count = text.size();
    } else if (value.form != Form::Void) {
        const std::optional<Span> column = value.hasSpan() ? foreign::soleColumn(value.span()) : std::nullopt;
        result.kind = column && isNumeric(column->variable->kind) ? YAZOO_ARRAY : YAZOO_OTHER;
        if (result.kind == YAZOO_OTHER) return result;
        result.type = static_cast<YazooType>(column->variable->kind);
        result.data = column->variable->element(column->offset);
        result.count = column->count;
    }
    return result;
}

}  // namespace menagerie::embedding
