"""Taking a network file through its importer and the review."""

import engine
from engine.files.importers.draft import ImportOptions
from engine.files.importers.review import reviewed
from engine.files.sheets.limits import ReadLimits
from engine.files.sheets.sheet import ReadOptions


def case_of(importer, files, limits=None, **fixes):
    options = ImportOptions(read=ReadOptions(limits=limits or ReadLimits()), fixes=fixes)
    files = [(name, data.encode() if isinstance(data, str) else data) for name, data in files.items()]
    return reviewed(importer.draft_of(files, options), options).case


def said(case):
    return " ".join(each.message for each in case.warnings)


def by_point(case, index):
    return [point[index] for point in engine.run(case).to_json()["delivery_points"]]
