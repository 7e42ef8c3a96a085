import js from '@eslint/js';
import typescript from 'typescript-eslint';

export default [
  { ignores: ['generated/'] },
  js.configs.recommended,
  ...typescript.configs.strict,
  // The type checker knows the globals of the source, and the tests fail on an unknown name.
  { rules: { 'no-undef': 'off' } },
];
