#include "core/text/xml.hpp"

#include <expat.h>
#include <fmt/core.h>

#include "core/model/error.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

constexpr int deepest_xml = 64;

std::string_view without_namespace(std::string_view name) {
    return name.substr(name.rfind(':') + 1);
}

}  // namespace

std::string_view XmlTag::operator[](std::string_view attribute) const {
    for (const char** pair = attributes; *pair != nullptr; pair += 2) {
        const std::string_view spelt = pair[0];
        if (without_namespace(spelt) == attribute && !spelt.starts_with("xmlns:")) {
            return pair[1];
        }
    }
    return {};
}

/// No exception may pass through Expat, which is C, so it waits until `feed` has the word again.
template <typename Work>
void XmlParser::guarded(void* parser, const Work& work) {
    XmlParser& self = *static_cast<XmlParser*>(parser);
    self.pending_ = 0;
    try {
        if (!self.failure_) {
            work(self);
        }
    } catch (...) {
        self.failure_ = std::current_exception();
        XML_StopParser(self.expat_.get(), XML_FALSE);
    }
}

XmlParser::XmlParser(XmlEvents events)
    : events_(std::move(events)), expat_(XML_ParserCreate(nullptr), XML_ParserFree) {
    if (!expat_) {
        throw std::bad_alloc();
    }
    XML_SetUserData(expat_.get(), this);
    XML_SetStartElementHandler(expat_.get(), [](void* parser, const char* name, const char** attributes) {
        guarded(parser, [&](XmlParser& self) {
            if (++self.depth_ > deepest_xml) {
                throw InputError(fmt::format("its XML exceeds the limit of {} levels", deepest_xml));
            }
            self.events_.open({without_namespace(name), attributes});
        });
    });
    XML_SetEndElementHandler(expat_.get(), [](void* parser, const char* name) {
        guarded(parser, [&](XmlParser& self) {
            --self.depth_;
            if (self.events_.close) {
                self.events_.close(without_namespace(name));
            }
        });
    });
    XML_SetCharacterDataHandler(expat_.get(), [](void* parser, const char* text, int length) {
        guarded(parser, [&](XmlParser& self) {
            if (self.events_.text) {
                self.events_.text({text, static_cast<std::size_t>(length)});
            }
        });
    });
    XML_SetStartDoctypeDeclHandler(
        expat_.get(), [](void* parser, const char*, const char*, const char*, int) {
            guarded(parser, [](XmlParser&) { throw InputError("its XML declares a document type"); });
        });
}

void XmlParser::feed(std::string_view piece) {
    // Expat reads an unfinished tag again with every piece, which would take quadratic time.
    pending_ += piece.size();
    if (pending_ > limits::cell_bytes) {
        throw InputError(fmt::format("a tag of its XML exceeds the limit of {} bytes", limits::cell_bytes));
    }
    const XML_Status status =
        XML_Parse(expat_.get(), piece.data(), static_cast<int>(piece.size()), piece.empty() ? 1 : 0);
    if (failure_) {
        std::rethrow_exception(failure_);
    }
    if (status != XML_STATUS_OK) {
        throw InputError(
            fmt::format("its XML is damaged: {}", XML_ErrorString(XML_GetErrorCode(expat_.get()))));
    }
}

}  // namespace nowait
