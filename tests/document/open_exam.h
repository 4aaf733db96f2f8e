#pragma once

#include <QCoreApplication>
#include <QTest>

#include "cavum/document/document.h"
#include "support/ball_exam.h"
#include "support/checks.h"

namespace cavum {

/// The ball's exam, open and without outlines.
class OpenExam : public testing::Test {
 protected:
  OpenExam() {
    write_ball_exam(path);
    document.emplace(path);
  }

  const Exam& exam() const { return document->exam(); }
  const ScanVolume& measured() {
    EXPECT_TRUE(QTest::qWaitFor([&] { return !document->measuring(); }, 60'000));
    return document->volume(1);
  }

  int no_arguments = 0;
  QCoreApplication application{no_arguments, nullptr};
  Scratch scratch;
  Path path = scratch / "ball.cavum";
  std::optional<Document> document;
};

}  // namespace cavum
