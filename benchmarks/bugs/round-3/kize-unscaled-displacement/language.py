"""In a[i + c] the constant becomes a displacement, which is not scaled by the element's size."""

import semwb
from languages.kize import syntax as s
from languages.kize.layout import Frame
from machines.kbox.registers import SAR


class Buggy:
    def element_address(self, path: s.Element, frame: Frame) -> str:
        match path.index:
            case s.Arithmetic(index, "+" | "-" as sign, s.Number(c)):
                element = super().element_address(s.Element(path.array, index), frame)
                self.add(SAR, SAR, c if sign == "+" else -c)
                return element
        return super().element_address(path, frame)


language = semwb.language("kize").extend("kize-unscaled-displacement", compiler=Buggy)
