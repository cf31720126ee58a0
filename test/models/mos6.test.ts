import { MOS6_CASES } from './cases/mos6.js';
import { checkModel } from './compare.js';

checkModel('mos6', MOS6_CASES);
