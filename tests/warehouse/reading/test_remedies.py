"""No message offers a mapping that would change what a file means."""

import pytest

from otolith.schemas.errors import SettingError
from otolith.schemas.sources import SOURCES
from otolith.schemas.stock.data import FileOptions
from otolith.warehouse.intake.deliveries import check_options
from otolith.warehouse.reading.problems import DataError
from tests.warehouse.reading.files import warned


@pytest.mark.parametrize(
    ("source", "header", "says"),
    [
        ("landings", "gear,year,value,unit", "fit the source landings_by_gear better"),
        ("mrip_estimates", "DS,YEAR,WAVE,NEW_STA,NEW_MODE,SP_CODE,AB1,B2", "source genrec better"),
        ("mrip_estimates", "year,st,mode_f,sp_code,landing,estrel", "no column 'mode_fx'"),
        ("mrip_estimates", "year,st,mode_fx,sp_code,b1,b2", "no column 'landing'"),
        ("specimens", "age,total_length_cm", "convert its values to mm"),
        ("survey_samples", "collection,year,species,length_in", "is in inches"),
        ("length_compositions", "fleet,year,length_cm,count", "convert its values to mm"),
        ("length_compositions", "fleet,year,20cm,22cm", "It is in cm"),
        ("length_compositions", "fleet,year,200-250,250-300", "midpoint in mm"),
        ("length_compositions", "year,month,fleet,sex,part,Nsamp,l20,l22", "lower edges in cm"),
        ("indices", "year,seas,index,obs,se_log", "Stock Synthesis"),
        ("landings", "fleet,year,value,unit,resampling_cv2", "holds just that"),
    ],
)
def test_a_heading_that_means_something_else_is_not_offered(records_of, source, header, says):
    with pytest.raises(DataError, match=says) as refused:
        records_of(f"{header}\n{'1,' * header.count(',')}1", source)
    assert "columns: {" not in str(refused.value)


def test_nor_is_a_column_in_another_unit():
    with pytest.raises(SettingError, match="convert the file's values to mm"):
        check_options(FileOptions(columns={"total_length_cm": "TL"}), SOURCES["specimens"])


def test_a_users_own_mapping_from_another_unit_matters(records_of):
    records = records_of(
        "age,Length cm\n3,45", "specimens", columns={"fork_length_mm": "Length cm"}
    )
    assert warned(records) == [("setting", 1, "option columns.fork_length_mm")]


def test_a_code_that_is_not_allowed_keeps_its_spelling(records_of):
    records = records_of("fleet,year,value,unit\na,2001,1,#unit", codes={"unit": {"#unit": "lb"}})
    assert records.as_written("unit", "lb") == "#unit"
