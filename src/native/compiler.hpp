#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

#include "native/builder.hpp"

namespace menagerie::native {

/// Owns the machine code of one function, and frees it. It may outlive its `CodeSpace`, but must not be destroyed
/// while it runs. The default one is empty.
class Code {
public:
    using Entry = std::int64_t (*)(void* state, void* context);

    Code() = default;
    Code(Entry start, std::size_t bytes, std::shared_ptr<void> resources)
        : entry_(start), size_(bytes), resources_(std::move(resources)) {}

    explicit operator bool() const { return resources_ != nullptr; }
    [[nodiscard]] Entry entry() const { return resources_ ? entry_ : nullptr; }
    /// In bytes.
    [[nodiscard]] std::size_t size() const { return resources_ ? size_ : 0; }

private:
    Entry entry_ = nullptr;
    std::size_t size_ = 0;
    std::shared_ptr<void> resources_;
};

enum class Refusal : std::uint8_t {
    None,
    NotBuilt,            ///< This build has no code generator.
    NoExecutableMemory,  ///< The system refuses to run generated code.
    SpaceFull,           ///< The code space has reached its capacity.
    TooComplex,          ///< So many values cross so many blocks that compiling would take too long.
    Malformed,           ///< The function breaks a rule of the IR; a fault of the front end.
};

struct CompileOptions {
    bool optimize = true;
    /// Use nothing newer than SSE2, whatever the processor has.
    bool baselineProcessor = false;
    /// Fill in the listings of the `Compilation`.
    bool listings = false;
};

/// Either `code`, or a `refusal` and its `reason` in words.
struct Compilation {
    Code code;
    Refusal refusal = Refusal::None;
    std::string reason;

    std::string writtenIr;
    std::string optimizedIr;
    std::string assembly;
};

class CodePages;

/// The generated code of one runtime. No page of it is ever writable and executable at once. It costs nothing until
/// the first `compile`, which places it near that function's context. One thread at a time may compile.
class CodeSpace {
public:
    static constexpr std::size_t kDefaultCapacity = std::size_t{64} << 20;

    explicit CodeSpace(std::size_t capacity = kDefaultCapacity) : capacity_(capacity) {}

    /// False in a build without a code generator, and once the system has refused executable memory.
    [[nodiscard]] bool available() const;
    [[nodiscard]] Compilation compile(Builder&& builder, const CompileOptions& options = {});
    /// The bytes of the pages that hold live code.
    [[nodiscard]] std::size_t bytesInUse() const;

private:
    std::size_t capacity_;
    bool refused_ = false;
    std::shared_ptr<CodePages> pages_;
};

}  // namespace menagerie::native
