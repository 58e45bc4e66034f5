#include "native/compiler.hpp"

#include <utility>

#include "native/code_pages.hpp"
#include "native/passes.hpp"
#include "native/x64/backend.hpp"

namespace menagerie::native {
namespace {

/// What a `Code` keeps alive.
class Resources {
public:
    Resources(std::shared_ptr<CodePages> pages, std::byte* place, const x64::MachineCode& code)
        : pages_(std::move(pages)), place_(place), size_(code.bytes.size()), exits_(code.exits) {}
    Resources(const Resources&) = delete;
    Resources& operator=(const Resources&) = delete;
    ~Resources() { pages_->release(place_, size_); }

private:
    std::shared_ptr<CodePages> pages_;
    std::byte* place_;
    std::size_t size_;
    std::shared_ptr<x64::ExitTable> exits_;
};

void refuse(Compilation& result, Refusal refusal, std::string reason) {
    result.refusal = refusal;
    result.reason = std::move(reason);
}

void refuseMemory(Compilation& result) {
    refuse(result, Refusal::NoExecutableMemory, "the system refuses memory for generated code");
}

/// Checks the function and takes it through the passes that know no processor.
bool prepare(Function& function, const CompileOptions& options, Compilation& result) {
    if (options.listings) result.writtenIr = print(function);
    if (function.fault.empty()) {
        tidyControlFlow(function);
        function.fault = findFault(function);
    }
    if (!function.fault.empty()) {
        refuse(result, Refusal::Malformed, function.fault);
        return false;
    }
    promoteLocals(function);
    if (options.optimize) optimize(function);
    if (options.listings) result.optimizedIr = print(function);
    return true;
}

void generate(Function& function, const CompileOptions& options, const std::shared_ptr<CodePages>& pages,
              Compilation& result) {
    x64::Target target = x64::hostTarget(options.baselineProcessor);
    target.codeStart = reinterpret_cast<std::intptr_t>(pages->range().data());
    target.codeEnd = target.codeStart + std::ssize(pages->range());
    const x64::Backend backend(function, target);

    // The code depends on its address, and its size is known only once it is written. That size does not depend on
    // the address, so a second try always fits.
    std::byte* place = pages->find(backend.likelySize());
    if (place == nullptr) place = pages->find(1);
    x64::MachineCode code;
    for (; place != nullptr; place = pages->find(code.bytes.size())) {
        code = backend.assemble(reinterpret_cast<std::uintptr_t>(place), options.listings);
        result.assembly = std::move(code.listing);
        if (!code.error.empty()) return refuse(result, Refusal::Malformed, "cannot assemble: " + code.error);
        if (pages->claim(place, code.bytes.size())) break;
    }
    if (place == nullptr) return refuse(result, Refusal::SpaceFull, "the space for generated code is full");
    auto resources = std::make_shared<Resources>(pages, place, code);
    if (!pages->install(place, code.bytes)) return refuseMemory(result);
    result.code =
        Code(reinterpret_cast<Code::Entry>(place + code.entryOffset), code.bytes.size(), std::move(resources));
}

}  // namespace

bool CodeSpace::available() const { return !refused_; }

std::size_t CodeSpace::bytesInUse() const { return pages_ ? pages_->bytesInUse() : 0; }

Compilation CodeSpace::compile(Builder&& builder, const CompileOptions& options) {
    Compilation result;
    Function function = std::move(builder).finish();
    if (!pages_ && !refused_) pages_ = CodePages::reserve(capacity_, function.context);
    try {
        if (!pages_ || refused_) {
            refuseMemory(result);
        } else if (prepare(function, options, result)) {
            generate(function, options, pages_, result);
        }
    } catch (const TooComplex&) {
        refuse(result, Refusal::TooComplex, "too many values are alive across too many blocks");
    }
    refused_ = result.refusal == Refusal::NoExecutableMemory;
    return result;
}

}  // namespace menagerie::native
