#include "support/allowance.hpp"

#include <algorithm>

#include "support/halt.hpp"

namespace menagerie {

std::size_t loadingRoom(std::size_t maxMemory) {
    constexpr std::size_t kLeastRoom = std::size_t{8} << 20;
    return std::max(maxMemory, kLeastRoom);
}

Allowance Allowance::forLoading(std::optional<std::size_t> maxMemory, const StopSignal& stop) {
    return Allowance([maxMemory, &stop](std::size_t spentBytes) {
        if (stop.mustStop()) throw Halt::bySignal(stop);
        if (maxMemory && spentBytes > loadingRoom(*maxMemory))
            throw Halt::atMemoryLimit(*maxMemory, "by the program itself");
    });
}

}  // namespace menagerie
