#pragma once

#include <menagerie/yazoo.h>

#include <string>

#include "yazoo/objects/object_space.hpp"

/// Values on their way between a host and a script.
namespace menagerie::embedding {

/// The script's type for the elements of a host's array. Fails unless the three describe one.
[[nodiscard]] const yazoo::Type* elementType(yazoo::ObjectSpace& space, YazooType type, const void* data,
                                             std::size_t count);

/// A copy of the host's value.
[[nodiscard]] yazoo::Value importValue(yazoo::ObjectSpace& space, const YazooValue& value);

/// A string is copied to `text`, to give it a final zero byte; an array is not copied.
[[nodiscard]] YazooValue exportValue(const yazoo::Value& value, std::string& text);

}  // namespace menagerie::embedding
