import { useId, useState, type ComponentProps, type CSSProperties, type ReactNode } from 'react';
import { clamp } from '../clamp.ts';
import { run } from '../state/notices.ts';
import './fields.css';

type InputProps = Omit<ComponentProps<'input'>, 'value' | 'onChange' | 'min' | 'max'>;

interface Control<T> {
  label: string;
  value: T;
  /** If it returns a promise, a failure is shown to the user. */
  onChange: (value: T) => unknown;
  disabled?: boolean;
}

export type Options<T> = readonly (readonly [value: T, label: string])[];

/** Shows a control's name above it. */
function Field({ label, hint, children }: { label: string; hint?: string; children: ReactNode }): ReactNode {
  return (
    <label className="field">
      <span>{label}</span>
      {children}
      {hint && <small>{hint}</small>}
    </label>
  );
}

export function TextField({ label, value, onChange, ...rest }: Control<string> & InputProps): ReactNode {
  return (
    <Field label={label}>
      <input className="input" value={value} onChange={(event) => onChange(event.target.value)} {...rest} />
    </Field>
  );
}

export function Select<T>({
  label,
  value,
  options,
  onChange,
  disabled,
}: Control<T> & { options: Options<T> }): ReactNode {
  // A value that was set elsewhere, such as on the command line, may not be one of those on offer.
  const all: Options<T> = options.some(([option]) => option === value) ? options : [...options, [value, String(value)]];
  return (
    <select
      className="input"
      aria-label={label}
      disabled={disabled}
      value={all.findIndex(([option]) => option === value)}
      onChange={(event) => run(onChange(all[Number(event.target.value)][0]))}
    >
      {all.map(([, text], index) => (
        <option key={index} value={index}>
          {text}
        </option>
      ))}
    </select>
  );
}

export function SelectField<T>({ hint, ...props }: Control<T> & { options: Options<T>; hint?: string }): ReactNode {
  return (
    <Field label={props.label} hint={hint}>
      <Select {...props} />
    </Field>
  );
}

interface NumberProps extends Control<number | undefined> {
  min: number;
  max: number;
  step?: number;
  placeholder?: string;
  /** Waits for Enter or for the focus to leave, where a half-typed number would be heard. */
  onLeaveOnly?: boolean;
}

/** Reports each value that is in range as it is typed, and brings any other into range on leaving. */
export function NumberInput({
  label,
  value,
  onChange,
  min,
  max,
  step = 1,
  onLeaveOnly,
  ...rest
}: NumberProps): ReactNode {
  const [typed, setTyped] = useState<string>();
  const parse = (text: string): number => (step === 1 ? Math.round(Number(text)) : Number(text));
  function commit(): void {
    if (typed && parse(typed) !== value) run(onChange(clamp(parse(typed), min, max)));
    setTyped(undefined);
  }
  return (
    <input
      className="input"
      type="number"
      aria-label={label}
      min={min}
      max={max}
      step={step === 1 ? 1 : 'any'}
      value={typed ?? value ?? ''}
      onChange={({ target }) => {
        setTyped(target.value);
        if (onLeaveOnly) return;
        if (target.value === '') run(onChange(undefined));
        else if (parse(target.value) >= min && parse(target.value) <= max) run(onChange(parse(target.value)));
      }}
      onKeyDown={({ key }) => key === 'Enter' && onLeaveOnly && commit()}
      onBlur={commit}
      {...rest}
    />
  );
}

export function NumberField(props: NumberProps): ReactNode {
  return (
    <Field label={props.label}>
      <NumberInput {...props} />
    </Field>
  );
}

function Switch({ label, value, onChange, disabled }: Control<boolean>): ReactNode {
  return (
    <input
      className="switch"
      type="checkbox"
      role="switch"
      aria-label={label}
      checked={value}
      disabled={disabled}
      onChange={(event) => run(onChange(event.target.checked))}
    />
  );
}

export function Segments<T>({ label, value, options, onChange }: Control<T> & { options: Options<T> }): ReactNode {
  const name = useId();
  return (
    <div className="segments" role="radiogroup" aria-label={label}>
      {options.map(([option, text], index) => (
        <label key={index}>
          <input type="radio" name={name} checked={option === value} onChange={() => run(onChange(option))} />
          {text}
        </label>
      ))}
    </div>
  );
}

interface SliderProps extends Control<number> {
  min: number;
  max: number;
  step: number;
  /** The value in words. */
  text: string;
}

export function Slider({ label, value, onChange, text, ...rest }: SliderProps): ReactNode {
  const filled = { '--filled': `${clamp((100 * (value - rest.min)) / (rest.max - rest.min), 0, 100)}%` };
  return (
    <span className="slider">
      <input
        type="range"
        aria-label={label}
        aria-valuetext={text}
        style={filled as CSSProperties}
        value={value}
        onChange={(event) => onChange(event.target.valueAsNumber)}
        {...rest}
      />
      <span aria-hidden>{text}</span>
    </span>
  );
}

/** A row of a settings page: what it is and why on the left, its control on the right. */
export function Setting({
  title,
  hint,
  children,
}: {
  title: string;
  hint?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="setting">
      <div>
        <strong>{title}</strong>
        {hint && <p>{hint}</p>}
      </div>
      <div className="cluster">{children}</div>
    </div>
  );
}

export function SelectSetting<T>({ hint, ...select }: Control<T> & { options: Options<T>; hint?: string }): ReactNode {
  return (
    <Setting title={select.label} hint={hint}>
      <Select {...select} />
    </Setting>
  );
}

export function SwitchSetting({ hint, ...control }: Control<boolean> & { hint?: string }): ReactNode {
  return (
    <Setting title={control.label} hint={hint}>
      <Switch {...control} />
    </Setting>
  );
}
