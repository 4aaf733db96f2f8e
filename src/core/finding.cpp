#include "cavum/core/finding.h"

#include <algorithm>

#include "cavum/core/sorting.h"

namespace cavum {

Verdict verdict_of(std::span<const Finding> findings) {
  const auto any = [&](Severity severity) {
    return std::ranges::count(findings, severity, &Finding::severity) > 0;
  };
  return any(Severity::unusable) ? Verdict::unusable : any(Severity::check) ? Verdict::check : Verdict::good;
}

Findings gravest_first(Findings findings) {
  sort_stably(findings, [](const Finding& finding) { return -static_cast<int>(finding.severity); });
  return findings;
}

Findings with_subject(Findings findings, const std::string& subject) {
  for (Finding& finding : findings) finding.message.insert(0, subject.empty() ? "" : subject + ": ");
  return findings;
}

Findings at_most(Severity severity, Findings findings) {
  for (Finding& finding : findings) finding.severity = std::min(finding.severity, severity);
  return findings;
}

bool has_finding(std::span<const Finding> findings, std::string_view code) {
  return std::ranges::count(findings, code, &Finding::code) > 0;
}

void append(Findings& findings, std::span<const Finding> more) {
  findings.insert(findings.end(), more.begin(), more.end());
}

Warnings messages_of(std::span<const Finding> findings) {
  Warnings messages(findings.size());
  std::ranges::transform(findings, messages.begin(), &Finding::message);
  return messages;
}

}  // namespace cavum
