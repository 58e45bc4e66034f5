#include "yazoo/foreign/prototype.hpp"

#include "common/pieces.hpp"
#include "yazoo/objects/script_error.hpp"

namespace menagerie::fuzz {

void test(std::string_view input) {
    using yazoo::foreign::Base;
    try {
        const yazoo::foreign::Prototype prototype = yazoo::foreign::parsePrototype(input);
        if (prototype.name.empty()) found("a function has no name");
        for (const yazoo::foreign::CType& type : prototype.parameters) {
            const bool hasNoValue = type.base == Base::Void || type.base == Base::Address || type.base == Base::Opaque;
            if (hasNoValue && !type.isPointer) found("a parameter cannot be passed: " + type.spelling);
        }
    } catch (const yazoo::ScriptError& error) {
        if (error.detail.empty()) found("a prototype is refused without a reason");
    }
}

std::string mutate(std::string_view input, Random& random) { return mutateText(input, random); }

std::string cross(std::string_view input, std::string_view donor, Random& random) {
    return crossText(input, donor, random);
}

}  // namespace menagerie::fuzz
