#pragma once

#include <string_view>
#include <vector>

namespace beast {

/// The API's bytes as the machine takes them.
[[nodiscard]] inline std::string_view asCode(const std::vector<unsigned char>& bytes) {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

}  // namespace beast
