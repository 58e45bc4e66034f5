#pragma once

#include <cstdint>
#include <optional>

#include "native/builder.hpp"

namespace menagerie::loops {

/// Writes `operation(value)` twice: for the constant that `value` is likely to be, and for any other. That pays for a
/// division, which takes a few multiplications once its divisor is known. Both give an integer.
[[nodiscard]] native::Value withLikelyValue(native::Builder& builder, native::Value value,
                                            std::optional<std::int64_t> likely, auto operation) {
    if (!likely) return operation(value);
    const native::Local result = builder.newLocal(native::Type::Integer);
    const native::Label same = builder.newLabel();
    const native::Label other = builder.newLabel(true);
    const native::Label done = builder.newLabel();
    builder.branch(builder.compare(native::Comparison::Equal, value, builder.integer(*likely)), same, other);
    builder.bind(same);
    builder.set(result, operation(builder.integer(*likely)));
    builder.jump(done);
    builder.bind(other);
    builder.set(result, operation(value));
    builder.bind(done);
    return builder.get(result);
}

}  // namespace menagerie::loops
