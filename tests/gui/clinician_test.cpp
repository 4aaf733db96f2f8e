#include <fmt/core.h>

#include <QComboBox>
#include <QDialog>
#include <QDoubleSpinBox>

#include "cavum/workflows/pacs_store.h"
#include "gui/window.h"
#include "support/orthanc.h"

namespace cavum {
namespace {

using Clinician = Window;

TEST_F(Clinician, ReadsTheDemosCurvePrintsItAndSendsItToThePacs) {
  shoot("clinician-1-start");
  click("open_demo_button");
  ASSERT_EQ(window->workspace(), Workspace::emptying);
  EXPECT_NEAR(number_in("t50"), 22, 1);
  shoot("clinician-2-curve");

  QTest::keyClick(find("model"), Qt::Key_Down);
  QTest::keyClick(find("model"), Qt::Key_Down);
  // The demo empties along a power exponential with tempt 27.2 and beta 1.6.
  EXPECT_NEAR(number_in("t50"), 27.2 * std::pow(std::log(2), 1 / 1.6), 0.5);
  shoot("clinician-3-model");

  const Path paper = scratch / "paper.pdf";
  choose("print", {[&](QWidget& dialog) {
           auto* printers = dialog.findChild<QComboBox*>("printers");
           printers->setCurrentIndex(printers->count() - 1);  // to a file
           dialog.findChild<QLineEdit*>("filename")->setText(paper.c_str());
           shoot("clinician-4-print");
           static_cast<QDialog&>(dialog).accept();
         }});
  EXPECT_THAT(output_of(fmt::format("pdftotext '{}' -", paper.string())), HasSubstr(text_of("t50")));

  const Orthanc orthanc;
  const auto set_up = [&](QWidget& dialog) {
    dialog.findChild<QLineEdit*>("host")->setText("127.0.0.1");
    dialog.findChild<QLineEdit*>("title")->setText("ARCHIVE");
    dialog.findChild<QDoubleSpinBox*>("port")->setValue(orthanc.port);
    dialog.findChild<QPushButton*>("test_pacs")->click();
    EXPECT_TRUE(QTest::qWaitFor([&] { return text_of("pacs_outcome") == "The PACS answers."; }, 60'000));
    shoot("clinician-5-pacs");
    confirm(dialog);
  };
  in_dialogs([&] { click("send_button"); }, {set_up, [](QWidget& dialog) {
                                               shoot("clinician-6-send");
                                               confirm(dialog);
                                             }});
  shoot("clinician-7-sent");
  Findings findings;
  EXPECT_THAT(pacs_query(stored_pacs(), {"Simulated"}, findings).at(0).modalities,
              testing::AllOf(HasSubstr("SEG"), HasSubstr("SR")));
}

}  // namespace
}  // namespace cavum
