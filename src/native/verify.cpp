#include <fmt/core.h>

#include "native/passes.hpp"

namespace menagerie::native {

std::string findFault(const Function& function) {
    std::string fault;
    std::vector<bool> defined(function.instructions.size());
    for (BlockId id = 0; id < function.blocks.size() && fault.empty(); ++id) {
        const Block& block = function.blocks[id];
        if (block.terminator == 0) return "control reaches an unbound label or the end of the function";
        forEachInstruction(block, [&](ValueId value) {
            if (function[value].op != Op::Phi) {
                forEachInput(function, value, [&](ValueId input) {
                    if (function.isConstant(input) || (defined[input] && function.dominates(function[input].block, id)))
                        return;
                    if (fault.empty()) fault = fmt::format("v{} uses v{}, which not every path defines", value, input);
                });
            }
            defined[value] = true;
        });
    }
    return fault;
}

}  // namespace menagerie::native
