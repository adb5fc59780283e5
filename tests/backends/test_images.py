import numpy
import pytest
from PIL import Image
from skimage import data

from benchmarks import images
from mereon import InputError
from mereon.backends.domains import image_descriptors, values
from mereon.backends.domains.image_domain import THRESHOLDS
from support import Base

FEATURE = "feature image : image\nfeature twin"


def alike(folder, one, other, predicate, *more):
    return Base(FEATURE, *more, f'a : [image = image("{one}")]', folder=folder).ask(
        f'a : [image {predicate} image("{other}")]'
    )


def test_texture_holds_on_crops_that_did_not_set_the_threshold(tmp_path):
    assert min(images.quality(*images.distances("same_texture", 1, tmp_path), float(THRESHOLDS["same_texture"]))) >= 0.9


def test_the_way_an_image_is_stored_does_not_matter(tmp_path):
    grey = Image.fromarray(data.brick()[:128, :200])
    grey.save(tmp_path / "grey.png")
    grey.convert("P").save(tmp_path / "palette.png")
    grey.convert("RGB").save(tmp_path / "colour.jpg", quality=98)
    Image.fromarray(numpy.asarray(grey).astype(numpy.uint16) * 257).save(tmp_path / "deep.png")
    (exif := Image.Exif())[0x0112] = 6
    grey.rotate(90, expand=True).save(tmp_path / "turned.png", exif=exif)
    framed = Image.new("RGBA", (300, 300), (255, 0, 0, 0))
    framed.paste(grey, (50, 50))
    framed.save(tmp_path / "alpha.png")
    for name in ("palette.png", "colour.jpg", "deep.png", "turned.png", "alpha.png"):
        assert [alike(tmp_path, "grey.png", name, predicate) for predicate in THRESHOLDS] == [True, True], name
    assert [alike(tmp_path, "grey.png", name, "=") for name in ("turned.png", "alpha.png")] == [True, False]


def test_similarity_is_not_transitive_and_its_threshold_can_be_set(tmp_path):
    for shade in (100, 135, 170):
        Image.new("L", (8, 8), shade).save(tmp_path / f"{shade}.png")
    pairs = (100, 135), (170, 135), (100, 170)
    assert [alike(tmp_path, f"{one}.png", f"{other}.png", "same_color") for one, other in pairs] == [True, True, False]
    assert alike(tmp_path, "100.png", "170.png", "same_color", "threshold same_color 40") is True


@pytest.mark.parametrize("more", ["", "A <= B or C"], ids=["calculus", "tableau"])
def test_unknown_images_are_reflexive_and_symmetric_and_no_more(more):
    base = Base(FEATURE, more)
    assert base.ask("[defined image] <= [image same_color image]") is True
    assert base.ask("[image same_color twin.image] <= [twin.image same_color image]") is True
    assert base.ask("[image same_color twin.image] <= [image same_texture twin.image]") is False
    chain = "[image same_color twin.image] and twin some [image same_color twin.image]"
    assert base.ask(f"{chain} <= [image same_color twin.twin.image]") is False


def test_cells_name_images_beside_their_table_and_each_is_read_once(tmp_path, monkeypatch):
    (tmp_path / "data").mkdir()
    for name in ("brick", "grass"):
        for half in (0, 1):
            Image.fromarray(getattr(data, name)()[:256, 256 * half :][:, :256]).save(
                tmp_path / "data" / f"{name}{half}.png"
            )
    (tmp_path / "data" / "t.csv").write_text("id\nbrick0.png\nbrick1.png\ngrass0.png\ngrass1.png")
    read, description = [], image_descriptors.ImageDescriptor
    monkeypatch.setattr(image_descriptors, "ImageDescriptor", lambda path: read.append(path) or description(path))
    base = Base(FEATURE, 'from "data/t.csv" map ?id : [image = ?id]', folder=tmp_path)
    assert base.ask("instances [this.image same_texture that.image] some {`grass0.png`}") == [
        "grass0.png",
        "grass1.png",
    ]
    assert base.ask("count select ?x, ?y where [?x.image same_texture ?y.image]") == 8
    assert len(read) == 4


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "cannot read the image a.png"), (b"text", "neither PNG nor JPEG")]
)
def test_a_file_that_is_no_image_is_a_located_error(tmp_path, content, cause):
    if content:
        (tmp_path / "a.png").write_bytes(content)
    with pytest.raises(InputError, match=rf"test.kb:3:14: error: .*{cause}"):
        Base(FEATURE, 'a : [image = image("a.png")]', folder=tmp_path)


def test_an_image_depends_on_its_file(tmp_path):
    Image.new("L", (8, 8)).save(tmp_path / "a.png")
    base = Base(FEATURE, "feature name : string", 'a : [image = image("a.png")] and [name = "b.png"]', folder=tmp_path)
    assert values.files_in(tuple(entry.item for entry in base.knowledge.statements)) == [tmp_path.resolve() / "a.png"]
