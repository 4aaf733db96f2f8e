#include "outline/volume_panel.h"

#include <QGuiApplication>

#include "dialog.h"
#include "outline/finder_settings.h"
#include "outline/method_settings.h"
#include "text.h"

namespace cavum {

VolumePanel::VolumePanel(Workbench& workbench, QWidget* proposals, const QList<QAction*>& steps)
    : document_(*workbench.document()),
      heading_(make_label({}, "heading")),
      volume_(make_label({}, "result", "volume")),
      interval_(make_label({}, "faint", "interval")),
      findings_(new FindingsView(workbench, "volume_findings")),
      overrule_(add_action(this, {"overrule", tr("Use it anyway\u2026")}, [this] { toggle_overruling(); })),
      facts_(new FactsView("volume_facts")),
      outline_facts_(new FactsView("outline_facts")),
      outline_(outline_section()) {
  QBoxLayout* layout = column({boxed(column({heading_, volume_, interval_}, 0, 0)), findings_,
                               make_step_button(overrule_), facts_, proposals},
                              14, 10);
  for (QAction* step : steps) layout->addWidget(make_step_button(step));
  layout->addSpacing(4);
  layout->addWidget(outline_);
  layout->addSpacing(4);
  layout->addWidget(boxed(column({new MethodSettings(workbench), new FinderSettings(workbench)})));
  layout->addStretch(1);
  setLayout(layout);

  const auto refresh = [this] {
    show_volume();
    show_outline();
  };
  connect(&document_, &Document::volumes_changed, this, refresh);
  connect(&document_, &Document::cursor_changed, this, refresh);
  refresh();
}

QWidget* VolumePanel::outline_section() {
  QBoxLayout* segments = row({}, 0, 3);
  for (const QString& title : titles_of<Compartment>()) {
    const auto compartment = static_cast<Compartment>(segments->count());
    QPushButton* button = make_button({"", title}, {}, "segment");
    button->setObjectName(qs(name_of(compartment)));
    button->setCheckable(true);
    button->setToolTip(tr("With Shift: every outline of this sweep"));
    compartments_.addButton(button, segments->count());
    segments->addWidget(button);
  }
  connect(&compartments_, &QButtonGroup::idClicked, this, [this](int index) {
    const bool whole_sweep = QGuiApplication::keyboardModifiers().testFlag(Qt::ShiftModifier);
    document_.edit(tr("Mark compartment"), [&](Exam& exam) {
      const Id outline = *document_.cursor().outline;
      for (const Id id : whole_sweep ? outlines_swept_with(exam, outline) : std::vector{outline}) {
        exam.outlines.at(id).compartment = static_cast<Compartment>(index);
      }
    });
    show_outline();
  });
  return boxed(column({make_label(tr("This outline"), "heading"), boxed(segments), outline_facts_}));
}

void VolumePanel::show_volume() {
  const auto scan = document_.cursor().scan;
  if (!scan) return;
  const Exam& exam = document_.exam();
  const ScanVolume& volume = document_.volume(*scan);
  const auto& summary = volume.summary;
  const bool current = document_.up_to_date(*scan);
  const std::size_t outlines = exam.outlines_of(*scan).size();
  const auto frame = document_.cursor().frame;
  const bool calibrated = !frame || exam.sweep(frame->sweep).calibration;
  heading_->setText(QString("%1 \u00b7 %2").arg(title_of(exam.details.organ), qs(scan_title(exam, *scan))));
  const Verdict verdict = summary ? verdict_of(summary->findings) : Verdict::good;
  const bool withheld = verdict == Verdict::unusable;
  show_headline(volume_, summary ? tr("%1 ml").arg(figure(summary->volume_ml)) : tr("\u2013 ml"), verdict);
  volume_->setEnabled(current && summary);
  interval_->setText(
      !current                          ? tr("Measuring\u2026")
      : withheld                        ? tr("It is left out of the curve.")
      : summary && summary->interval_ml ? tr("95 % interval %1 ml").arg(range_text(*summary->interval_ml))
      : summary                         ? tr("Entered, not measured here")
      : frame && exam.sweep(frame->sweep).frames[0].recorded.empty()
          ? calibrated ? tr("These pictures have no poses, so they give distances and areas only.")
                       : tr("These pictures have neither poses nor a scale. With a scale, they give "
                            "distances and areas.")
      : !calibrated   ? tr("This sweep needs its probe's calibration before it can be measured.")
      : outlines == 0 ? tr("Press 3 and click inside the organ, or press A if it lies in the middle.")
                      : tr("No volume yet"));
  const std::size_t proposals = proposals_of(exam, *scan).size();
  Findings findings = summary || outlines > proposals ? findings_of(volume) : Findings{};
  // The panel of proposals, just below, says as much. An unfinished outlining needs no alarm.
  std::erase_if(findings, [](const Finding& finding) { return finding.code == "proposals-not-counted"; });
  findings_->show_findings(!summary && outlines - proposals < 3 ? at_most(Severity::note, findings)
                                                                : findings);
  const bool overruled = has_finding(findings, "overruled");
  overrule_->setEnabled(current && (withheld || overruled));
  overrule_->setText(overruled ? tr("Withhold it again") : tr("Use it anyway\u2026"));

  Facts facts;
  if (summary && summary->compartments && !withheld) {
    const Compartments& parts = *summary->compartments;
    facts = {{tr("Proximal"), tr("%1 ml").arg(figure(parts.proximal_ml))},
             {tr("Distal"), tr("%1 ml").arg(figure(parts.distal_ml))}};
    if (parts.distal_ml > 0) facts.emplace_back(tr("Ratio"), QString::number(parts.ratio(), 'f', 2));
  }
  if (outlines > proposals) facts.emplace_back(tr("Outlines"), QString::number(outlines - proposals));
  if (const auto truth = exam.scans.at(*scan).true_ml)
    facts.emplace_back(tr("Simulated truth"), tr("%1 ml").arg(figure(*truth)));
  facts_->show_facts(facts);
  facts_->setEnabled(current);
}

void VolumePanel::toggle_overruling() {
  const Id scan = *document_.cursor().scan;
  const ScanVolume volume = document_.volume(scan);
  if (has_finding(findings_of(volume), "overruled")) {
    document_.edit(tr("Uphold verdict"), [&](Exam& exam) { exam.scans.at(scan).overruling.reset(); });
  } else if (const auto reason =
                 ask_text(this, tr("Use an unusable volume"),
                          tr("Why can it be trusted? The reason goes on the report."), tr("Use it"))) {
    document_.edit(tr("Overrule verdict"),
                   [&](Exam& exam) { exam.scans.at(scan).overruling = overruling_of(volume, *reason); });
  }
}

void VolumePanel::show_outline() {
  const auto id = document_.cursor().outline;
  outline_->setVisible(id.has_value());
  if (!id) return;
  const StoredOutline& outline = document_.exam().outlines.at(*id);
  compartments_.button(static_cast<int>(outline.compartment))->setChecked(true);
  Facts facts;
  if (const auto size = size_of(document_.exam(), *id)) {
    facts = {{tr("Area"), marked(tr("%1 cm\u00b2").arg(size->area_mm2 / 100, 0, 'f', 2),
                                 findings_of(document_.exam(), outline))},
             {tr("Circumference"), tr("%1 mm").arg(figure(size->circumference_mm))}};
  }
  facts.emplace_back(
      tr("Made"), outline.edited ? tr("%1, edited").arg(title_of(outline.origin)) : title_of(outline.origin));
  if (outline.assessment && !outline.edited)
    facts.emplace_back(tr("Expected Dice"), QString::number(outline.assessment->confidence, 'f', 2));
  if (outline.side == WallSide::outer) facts.emplace_back(tr("Wall"), tr("Outer"));
  outline_facts_->show_facts(facts);
}

}  // namespace cavum
